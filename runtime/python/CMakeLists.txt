find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

function(sep_find_python_package name folder)
  execute_process(COMMAND ${Python_EXECUTABLE} -c
                          "import importlib.util as u; print(u.find_spec('${name}').submodule_search_locations[0])"
                  OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  set(${folder} "${found}" PARENT_SCOPE)
endfunction()

sep_find_python_package(nanobind nanobind_folder)
find_package(nanobind CONFIG REQUIRED HINTS ${nanobind_folder}/cmake)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS ${sources})
sep_set_options(_core)
target_link_libraries(_core PRIVATE sep::runtime)
set_target_properties(_core PROPERTIES INSTALL_RPATH $ORIGIN)
if(NOT SKBUILD)
  return()
endif()

# The wheel carries every library but the C and C++ runtimes.
install(TARGETS _core RUNTIME_DEPENDENCY_SET carried DESTINATION sepopt COMPONENT wheel)
install(RUNTIME_DEPENDENCY_SET carried DESTINATION sepopt COMPONENT wheel
        PRE_EXCLUDE_REGEXES "^(ld-.*|lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)\\.so.*)$")
install(TARGETS sep DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
sep_install_notices(sepopt/notices wheel)

sep_find_python_package(highsbox highsbox_folder)
set(highs ${highsbox_folder}/highs_dist)
if(NOT EXISTS ${highs}/lib/libhighs.so)
  message(WARNING "There is no HiGHS for this system. Models with whole numbers and many rows will be much slower.")
  return()
endif()
file(SHA256 ${highs}/lib/libhighs.so hash)
set(known_hashes 09ca7c2d241e9c29909213d31dc5c0227937cdafdd85a64fa730dd9cace5f6c5
                 b358c169566b648d2b264d4414618cbac2bd402dfdafd1bc9ad0234684341c07)
if(NOT hash IN_LIST known_hashes)
  message(FATAL_ERROR "${highs}/lib/libhighs.so is not the build that sep was tested with.")
endif()
# The command and the module each look for it near themselves, and pip may put them far apart.
foreach(folder sepopt ${SKBUILD_DATA_DIR}/lib/sep)
  install(PROGRAMS ${highs}/lib/libhighs.so DESTINATION ${folder} COMPONENT wheel)
endforeach()
install(FILES ${highs}/share/doc/HIGHS/LICENSE.txt DESTINATION sepopt/notices RENAME highs COMPONENT wheel)
