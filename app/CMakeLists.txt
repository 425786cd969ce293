find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(marrow ${sources})
target_compile_definitions(marrow PRIVATE MARROW_VERSION="${PROJECT_VERSION}")
target_link_libraries(marrow PRIVATE Marrow::core marrow_ui CLI11::CLI11 nlohmann_json::nlohmann_json)
compile_by_folder(marrow)
target_precompile_headers(marrow PRIVATE ${common_headers} <nlohmann/json.hpp>)
