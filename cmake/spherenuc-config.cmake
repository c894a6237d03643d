# Defines spherenuc::spherenuc, the sampler as a static library. It needs neither MPI nor HDF5.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(hwy)
include(${CMAKE_CURRENT_LIST_DIR}/spherenuc-targets.cmake)
