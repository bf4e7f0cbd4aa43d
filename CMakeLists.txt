cmake_minimum_required(VERSION 3.22)
if(SKBUILD)
  include(.build/prerequisites.cmake)
  sep_require_compiler()
endif()
project(sep VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A small algebraic language for dividing limited resources among activities")

if(SKBUILD)
  sep_require_libraries()
endif()

option(SEP_BUILD_SOLVERS "Build the solvers and the runtime; without them only the parser is built" ON)
option(SEP_BUILD_COMMAND "Build the sep command" ${PROJECT_IS_TOP_LEVEL})
option(SEP_STATIC_COMMAND "Link the command with static libraries where they exist, so that it starts sooner" ON)
option(SEP_BUILD_PYTHON "Build the Python module, which needs nanobind; pip does this" OFF)
option(SEP_BUILD_TESTS "Build the tests" OFF)
option(SEP_UNITY_BUILD "Compile several sources as one, which more than halves a full build" ON)
option(SEP_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

# -O3 takes half as long again to compile and gains nothing, as the hot loops are vectorised by hand.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

include(GNUInstallDirs)

function(sep_set_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # File-local names must be unique within a target.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SEP_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 30)
  # Contracting a*b + c on some processors only would make results differ between builds.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                         -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-subobject-linkage>
                         -ffp-contract=off -fno-math-errno -fno-trapping-math
                         $<$<BOOL:${SEP_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# Builds sep::<name> from the src/ and include/ beside the calling file.
function(sep_add_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
  add_library(sep_${name} STATIC ${sources})
  add_library(sep::${name} ALIAS sep_${name})
  sep_set_options(sep_${name})
  set_target_properties(sep_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON
                        CXX_VISIBILITY_PRESET hidden OPTIMIZE_DEPENDENCIES ON)
  target_include_directories(sep_${name} PRIVATE src internal
                             PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  if(PROJECT_IS_TOP_LEVEL)
    install(TARGETS sep_${name} EXPORT sep-${name})
    install(EXPORT sep-${name} NAMESPACE sep:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/sep)
    install(DIRECTORY include/ TYPE INCLUDE)
  endif()
endfunction()

# The notices of the libraries whose code goes with the command, where this system keeps them.
function(sep_install_notices folder component)
  foreach(library libbsd-dev libcli11-dev libedit-dev libeigen3-dev libexpat1-dev libfast-float-dev libfmt-dev libhwy-dev
                  libminizip-dev libncurses-dev nlohmann-json3-dev tao-pegtl-dev zlib1g-dev)
    file(REAL_PATH /usr/share/doc/${library}/copyright notice)
    install(FILES ${notice} DESTINATION ${folder} RENAME ${library} COMPONENT ${component} OPTIONAL)
  endforeach()
endfunction()

add_subdirectory(lang)
if(SEP_BUILD_SOLVERS)
  add_subdirectory(solvers)
  add_subdirectory(runtime)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(.build/packaging.cmake)
endif()
if(SEP_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
