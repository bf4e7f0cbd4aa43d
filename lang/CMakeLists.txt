find_package(pegtl 3 REQUIRED)
find_package(fmt REQUIRED)

sep_add_library(lang)
target_link_libraries(sep_lang PRIVATE fmt::fmt $<BUILD_INTERFACE:taocpp::pegtl>)
