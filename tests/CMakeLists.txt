option(SEP_BUILD_FUZZERS "Build the libFuzzer targets, which needs Clang" OFF)

find_package(doctest REQUIRED)
find_package(fmt REQUIRED)
find_package(pegtl REQUIRED)
find_package(Threads REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB sources CONFIGURE_DEPENDS lang/*.cpp solvers/*.cpp runtime/*.cpp)
add_executable(sep_tests main.cpp ${sources})
sep_set_options(sep_tests)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The tests spend their time in the libraries, so optimising them would only lengthen the build.
target_compile_options(sep_tests PRIVATE -O0)
target_include_directories(sep_tests PRIVATE . ../lang/src ../lang/internal ../solvers/src ../solvers/internal
                           ../runtime/src)
target_compile_definitions(sep_tests PRIVATE SEP_ROOT="${PROJECT_SOURCE_DIR}" DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_link_libraries(sep_tests PRIVATE sep::runtime doctest::doctest fmt::fmt taocpp::pegtl Threads::Threads)
foreach(part lang solvers runtime)
  add_test(NAME ${part} COMMAND sep_tests --source-file=*/tests/${part}/*)
  set_tests_properties(${part} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 "
                       ENVIRONMENT "SEP_HIGHS=${CMAKE_BINARY_DIR}/libhighs.so")
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS command/test_*.py)
if(NOT TARGET sep-mpi)
  list(FILTER scripts EXCLUDE REGEX "test_cluster")
endif()
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "SEP=$<TARGET_FILE:sep>" TIMEOUT 900)
endforeach()
if(TARGET sep-mpi)
  set_property(TEST test_cluster APPEND PROPERTY ENVIRONMENT "SEP_MPI=$<TARGET_FILE:sep-mpi>" "MPIEXEC=${MPIEXEC_EXECUTABLE}")
endif()
set_tests_properties(test_packaging PROPERTIES LABELS packaging PROCESSORS 2)
set_tests_properties(test_browser PROPERTIES SKIP_RETURN_CODE 77)

# These are built with the tests so that they are held to the same warnings and lint.
foreach(source bench/kernels.cpp ../examples/embed/list_names.cpp ../examples/embed/own_cost.cpp
               ../examples/embed/resolve.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_executable(sep_${name} ${source})
  sep_set_options(sep_${name})
  target_link_libraries(sep_${name} PRIVATE sep::runtime)
endforeach()
target_compile_options(sep_kernels PRIVATE -O3 $<$<NOT:$<BOOL:${CMAKE_CROSSCOMPILING}>>:-march=native>
                       -fopenmp-simd -ffp-contract=fast
                       $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)  # sanitizers stop vectorising

if(SEP_BUILD_FUZZERS)
  add_subdirectory(fuzz)
endif()
