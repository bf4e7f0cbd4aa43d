find_package(CLI11 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)

# CLI11 runs once and the server waits for a person, so optimising them would only lengthen the build. They are linked
# last, or their copies of the standard library's templates would be the ones that the whole program uses.
file(GLOB sources CONFIGURE_DEPENDS lsp/*.cpp)
add_library(sep_unhurried STATIC arguments.cpp ${sources})
sep_set_options(sep_unhurried)
set_target_properties(sep_unhurried PROPERTIES OPTIMIZE_DEPENDENCIES ON)
set_source_files_properties(arguments.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(sep_unhurried PRIVATE -O0)
target_compile_definitions(sep_unhurried PRIVATE SEP_VERSION="${PROJECT_VERSION}")
target_link_libraries(sep_unhurried PRIVATE sep::runtime fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json)

# What sep-mpi has too.
add_library(sep_console OBJECT console.cpp heap.cpp publish.cpp)
sep_set_options(sep_console)
set_target_properties(sep_console PROPERTIES OPTIMIZE_DEPENDENCIES ON)
target_link_libraries(sep_console PRIVATE sep::runtime fmt::fmt)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(arguments|console|heap|publish).cpp$")
add_executable(sep ${sources})
sep_set_options(sep)
set_target_properties(sep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(SEP_STATIC_COMMAND AND CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  include(static_link.cmake)
endif()
target_link_libraries(sep PRIVATE sep_console sep::runtime sep::solvers sep::lang sep_unhurried fmt::fmt PkgConfig::libedit)
target_compile_definitions(sep PRIVATE SEP_VERSION="${PROJECT_VERSION}")

install(TARGETS sep)
install(FILES sep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sep)
