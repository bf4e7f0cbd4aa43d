# Loading shared libraries takes longer than a small model does, so the command carries the ones it can inside it.

include(CheckCXXSourceCompiles)

# Links `target` with the options that follow, if this system has what they need.
function(sep_link_if_possible target name)
  set(CMAKE_REQUIRED_LIBRARIES ${ARGN})
  set(CMAKE_REQUIRED_QUIET ON)
  check_cxx_source_compiles("int main() {}" SEP_HAS_${name})
  if(SEP_HAS_${name})
    target_link_libraries(${target} PRIVATE ${ARGN})
  endif()
endfunction()

sep_link_if_possible(sep STATIC_RUNTIME -static-libstdc++ -static-libgcc)
# The shared fmt would load the shared C++ library after all.
target_sources(sep PRIVATE static/fmt.cpp)
set_source_files_properties(static/fmt.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O1)

# These come before the shared libraries of the same names, which the linker then leaves out as not needed.
list(TRANSFORM libedit_STATIC_LIBRARIES REPLACE "^(.+)$" "-l:lib\\1.a" OUTPUT_VARIABLE archives)
sep_link_if_possible(sep STATIC_LIBEDIT -Wl,--undefined=el_init ${archives})
sep_link_if_possible(sep STATIC_ARCHIVERS -Wl,--undefined=XML_ParserCreate,--undefined=unzOpen2_64,--undefined=zipOpen2_64
                     -l:libexpat.a -l:libminizip.a -l:libz.a)
