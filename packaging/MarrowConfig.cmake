include(CMakeFindDependencyMacro)
enable_language(C) # Assimp's package file needs it.
find_dependency(Eigen3 3.4 NO_MODULE)
find_dependency(OpenMesh)
find_dependency(assimp 5.2)
find_dependency(TBB)
find_dependency(embree 3)
find_dependency(ZLIB)
include(${CMAKE_CURRENT_LIST_DIR}/MarrowTargets.cmake)
