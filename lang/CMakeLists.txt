find_package(pegtl 3.2 REQUIRED)
find_package(fmt 9 REQUIRED)

sep_add_library(lang)
target_link_libraries(sep_lang PRIVATE fmt::fmt $<BUILD_INTERFACE:taocpp::pegtl>)
