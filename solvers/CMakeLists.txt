find_package(hwy 1.0 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)

sep_add_library(solvers)
target_link_libraries(sep_solvers PRIVATE hwy::hwy Threads::Threads ${CMAKE_DL_LIBS} $<BUILD_INTERFACE:Eigen3::Eigen>)
# Two doubles a vector gain too little over the scalar target to be worth their compile time.
# SVE's vectors have no fixed size, so they cannot be members of a struct; ARM uses NEON.
target_compile_definitions(sep_solvers PRIVATE
                           "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
# See src/base/target.hpp. Debug builds of Highway's headers still call into its library.
target_link_options(sep_solvers INTERFACE $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)

# This file includes itself once for each vector target, so it has to be compiled alone.
set_source_files_properties(src/api/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# HiGHS is loaded on first use; see src/base/highs.hpp. The project's scripts fetch it.
set(SEP_HIGHS_FOLDER ${PROJECT_SOURCE_DIR}/build-highs CACHE PATH "Has libhighs.so and its LICENSE.txt")
set_property(SOURCE src/base/highs.cpp PROPERTY COMPILE_DEFINITIONS
             SEP_HIGHS_INSTALLED="${CMAKE_INSTALL_PREFIX}/lib/sep/libhighs.so")
if(EXISTS ${SEP_HIGHS_FOLDER}/libhighs.so)
  configure_file(${SEP_HIGHS_FOLDER}/libhighs.so ${CMAKE_BINARY_DIR}/libhighs.so COPYONLY)
  if(PROJECT_IS_TOP_LEVEL)
    install(FILES ${SEP_HIGHS_FOLDER}/libhighs.so DESTINATION lib/sep PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
            GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
    install(FILES ${SEP_HIGHS_FOLDER}/LICENSE.txt DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME highs)
  endif()
endif()
