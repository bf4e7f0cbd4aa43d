find_package(CLI11 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)

# The server waits for a person, so optimising its JSON would only lengthen the build.
file(GLOB sources CONFIGURE_DEPENDS lsp/*.cpp)
add_library(sep_lsp OBJECT ${sources})
sep_set_options(sep_lsp)
set_target_properties(sep_lsp PROPERTIES OPTIMIZE_DEPENDENCIES ON)
target_compile_options(sep_lsp PRIVATE -O0)
target_compile_definitions(sep_lsp PRIVATE SEP_VERSION="${PROJECT_VERSION}")
target_link_libraries(sep_lsp PRIVATE sep::runtime fmt::fmt nlohmann_json::nlohmann_json)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(sep ${sources} $<TARGET_OBJECTS:sep_lsp>)
sep_set_options(sep)
set_target_properties(sep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(SEP_STATIC_COMMAND AND CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  include(static_link.cmake)
endif()
target_link_libraries(sep PRIVATE sep::runtime fmt::fmt CLI11::CLI11 PkgConfig::libedit)
target_compile_definitions(sep PRIVATE SEP_VERSION="${PROJECT_VERSION}")
# CLI11 runs once, but optimising it would take a tenth of the whole build.
set_source_files_properties(arguments.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)

install(TARGETS sep)
install(FILES sep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sep)
