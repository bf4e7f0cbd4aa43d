set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI 3 QUIET COMPONENTS CXX)
if(NOT MPI_CXX_FOUND)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(sep-mpi ${sources})
sep_set_options(sep-mpi)
set_target_properties(sep-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Ranks are no part of the promised API, so this program sees the libraries from inside.
target_include_directories(sep-mpi PRIVATE ../cli ../src ../../solvers/internal ../../solvers/src)
target_link_libraries(sep-mpi PRIVATE sep_console sep::runtime sep::solvers sep::lang sep_unhurried fmt::fmt MPI::MPI_CXX)

# A component of its own keeps MPI out of what the package of `sep` depends on.
install(TARGETS sep-mpi COMPONENT cluster EXCLUDE_FROM_ALL)
