find_package(fmt 9 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(Iconv REQUIRED)

sep_add_library(runtime)
target_link_libraries(sep_runtime PUBLIC sep::lang sep::solvers
                      PRIVATE fmt::fmt Iconv::Iconv $<BUILD_INTERFACE:FastFloat::fast_float>)
# These are not installed, which keeps them out of the promised API.
target_include_directories(sep_runtime PRIVATE ../solvers/internal ../lang/internal)

if(SEP_BUILD_COMMAND)
  add_subdirectory(cli)
endif()
