file(GLOB creature_sources CONFIGURE_DEPENDS creatures/*.cpp)
add_library(marrow_creatures STATIC ${creature_sources})
target_link_libraries(marrow_creatures PUBLIC Marrow::core)

target_precompile_headers(marrow_creatures PRIVATE ${common_headers})

find_package(nlohmann_json 3 REQUIRED)
add_library(marrow_training STATIC
    network/samples/appendages.cpp network/samples/characters.cpp network/samples/grafting.cpp
    network/samples/variations.cpp)
target_link_libraries(marrow_training PUBLIC marrow_creatures PRIVATE nlohmann_json::nlohmann_json)
add_executable(marrow_training_samples network/samples/main.cpp)
target_link_libraries(marrow_training_samples PRIVATE marrow_training)
add_executable(marrow_network_figures network/figures.cpp)
target_link_libraries(marrow_network_figures PRIVATE marrow_training)

# The program looks for its model in ../share/marrow, in the build folder as when installed.
configure_file(network/skeleton.net ${PROJECT_BINARY_DIR}/share/marrow/skeleton.net COPYONLY)
configure_file(network/body/body.net ${PROJECT_BINARY_DIR}/share/marrow/body.net COPYONLY)
