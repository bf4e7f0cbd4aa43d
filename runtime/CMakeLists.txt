find_package(fmt 9 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(Iconv REQUIRED)
find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)
find_package(nlohmann_json REQUIRED)
# minizip has no CMake package.
find_library(SEP_MINIZIP minizip REQUIRED)

sep_add_library(runtime)
target_link_libraries(sep_runtime PUBLIC sep::lang sep::solvers
                      PRIVATE fmt::fmt Iconv::Iconv EXPAT::EXPAT ${SEP_MINIZIP} ZLIB::ZLIB
                              $<BUILD_INTERFACE:FastFloat::fast_float> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
# These are not installed, which keeps them out of the promised API.
target_include_directories(sep_runtime PRIVATE ../solvers/internal ../lang/internal)

if(SEP_BUILD_COMMAND)
  add_subdirectory(cli)
  add_subdirectory(cluster)
endif()
if(SEP_BUILD_PYTHON)
  add_subdirectory(python)
endif()
