file(GLOB creature_sources CONFIGURE_DEPENDS creatures/*.cpp)
add_library(marrow_creatures STATIC ${creature_sources})
target_link_libraries(marrow_creatures PUBLIC Marrow::core)

find_package(nlohmann_json 3 REQUIRED)
file(GLOB sample_sources CONFIGURE_DEPENDS network/samples/*.cpp)
add_executable(marrow_training_samples ${sample_sources})
target_link_libraries(marrow_training_samples PRIVATE marrow_creatures nlohmann_json::nlohmann_json)

# The program looks for its model in ../share/marrow, in the build folder as when installed.
configure_file(network/skeleton.net ${PROJECT_BINARY_DIR}/share/marrow/skeleton.net COPYONLY)
