find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(spectra REQUIRED)
find_package(OpenMesh REQUIRED)
find_package(assimp 5.2 REQUIRED)
find_package(TBB REQUIRED)
find_package(embree 4 QUIET)
if(NOT embree_FOUND)
    find_package(embree 3 REQUIRED)
endif()
set_source_files_properties(mesh/query/surface_query.cpp PROPERTIES
    COMPILE_DEFINITIONS MARROW_EMBREE_VERSION=${embree_VERSION_MAJOR} SKIP_PRECOMPILE_HEADERS ON)
find_package(ZLIB REQUIRED)
find_package(PNG REQUIRED)
# Debian's package files for these five are missing, or name tools that are not installed with them.
foreach(library tinygltf draco meshoptimizer stb webp)
    find_library(${library}_LIBRARY ${library} REQUIRED)
    list(APPEND format_libraries ${${library}_LIBRARY})
endforeach()
find_package(nanoflann REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(marrow_core STATIC ${sources})
add_library(Marrow::core ALIAS marrow_core)
set_target_properties(marrow_core PROPERTIES EXPORT_NAME core)
target_compile_features(marrow_core PUBLIC cxx_std_20)
target_compile_definitions(marrow_core PRIVATE MARROW_VERSION="${PROJECT_VERSION}")
target_include_directories(marrow_core PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/marrow>)
target_link_libraries(marrow_core
    PUBLIC Eigen3::Eigen
    PRIVATE OpenMeshCore assimp::assimp TBB::tbb embree ZLIB::ZLIB PNG::PNG ${format_libraries}
            $<BUILD_INTERFACE:Spectra::Spectra> $<BUILD_INTERFACE:nanoflann::nanoflann>
            $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
compile_by_folder(marrow_core)
target_precompile_headers(marrow_core PRIVATE ${common_headers})
