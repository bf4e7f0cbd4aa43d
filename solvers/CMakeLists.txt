find_package(hwy REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED COMPONENTS CXX)

sep_add_library(solvers)
target_link_libraries(sep_solvers PRIVATE hwy::hwy OpenMP::OpenMP_CXX $<BUILD_INTERFACE:Eigen3::Eigen>)
# Two doubles a vector gain too little over the scalar target to be worth their compile time.
target_compile_definitions(sep_solvers PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4)" EIGEN_DONT_PARALLELIZE)

# A Highway file includes itself once for each vector target, so it has to be compiled alone.
get_target_property(sources sep_solvers SOURCES)
foreach(source IN LISTS sources)
  file(STRINGS ${source} dispatches REGEX "foreach_target")
  if(dispatches)
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endforeach()
