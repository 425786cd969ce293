find_package(Qt6 REQUIRED COMPONENTS Test)
find_package(nlohmann_json 3 REQUIRED)

set(MARROW_NODE_MODULES ${PROJECT_SOURCE_DIR}/build/node_modules CACHE PATH "Where npm put gltf-validator")
# Tests spend their time in the libraries, so optimising them would only slow the build.
if(NOT MSVC)
    add_compile_options(-O0)
endif()

add_library(marrow_test_support OBJECT support/animals.cpp support/builds.cpp support/character.cpp support/check.cpp
    support/people.cpp support/shapes.cpp)
target_link_libraries(marrow_test_support PUBLIC marrow_creatures nlohmann_json::nlohmann_json Qt6::Gui Qt6::Test)
target_compile_definitions(marrow_test_support PUBLIC QT_NO_KEYWORDS
    MARROW_SOURCE_DIR="${PROJECT_SOURCE_DIR}" MARROW_PROGRAM="$<TARGET_FILE:marrow>" MARROW_NODE_MODULES="${MARROW_NODE_MODULES}")

# Sanitizers slow the vectorised solver many times over.
if(MARROW_SANITIZERS)
    set(test_seconds 14400)
else()
    set(test_seconds 1200)
endif()

# One program holds many test classes, and each class is a test of its own: mesh_test.cpp has MeshTest.
function(add_test_program program)
    cmake_parse_arguments(PARSE_ARGV 1 ARG "" "LABEL" "SOURCES;LAUNCHER")
    add_executable(${program} ${ARG_SOURCES})
    set_target_properties(${program} PROPERTIES AUTOMOC ON)
    compile_by_folder(${program})
    # GCC then takes each test's file for a header, where private types in a class would be a fault.
    target_compile_options(${program} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    target_link_libraries(${program} PRIVATE marrow_test_support)
    if(LINUX)
        # The linker keeps the first copy of each template, which must be the library's optimised one.
        target_link_options(${program} PRIVATE "LINKER:--whole-archive,$<TARGET_FILE:marrow_core>,--no-whole-archive")
    endif()
    target_precompile_headers(${program} PRIVATE ${common_headers} <QTemporaryDir> <QTest> <random>)
    foreach(source IN LISTS ARG_SOURCES)
        file(STRINGS ${source} registration REGEX "^MARROW_TEST_CLASS")
        if(registration MATCHES "\\((.+)\\)")
            add_test(NAME ${CMAKE_MATCH_1} COMMAND ${ARG_LAUNCHER} $<TARGET_FILE:${program}> ${CMAKE_MATCH_1})
            set(class ${CMAKE_MATCH_1})
            set_tests_properties(${class} PROPERTIES LABELS ${ARG_LABEL} TIMEOUT ${test_seconds})
            if(source MATCHES "/corrections/[^/]+$")
                set_property(TEST ${class} APPEND PROPERTY LABELS corrections)
            endif()
        endif()
    endforeach()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS core/*.cpp app/*.cpp)
add_test_program(marrow_tests LABEL core SOURCES main.cpp ${sources})
add_dependencies(marrow_tests marrow)
target_link_libraries(marrow_tests PRIVATE ${draco_LIBRARY} ${meshoptimizer_LIBRARY}) # To make compressed files.
set_tests_properties(DamagedScenesTest PROPERTIES
    ENVIRONMENT LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/assimp_leaks.supp)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ui/*.cpp)
add_test_program(marrow_window_tests LABEL ui SOURCES ${sources} LAUNCHER xvfb-run -a -s "-screen 0 1400x900x24")
target_link_libraries(marrow_window_tests PRIVATE marrow_ui)
# Two xvfb-run that start together may pick the same display.
get_property(all_tests DIRECTORY PROPERTY TESTS)
list(FILTER all_tests INCLUDE REGEX "Window")
set_tests_properties(${all_tests} PROPERTIES RESOURCE_LOCK display)
# Mesa and D-Bus leak, and Mesa is unloaded before LeakSanitizer could tell its leaks from ours.
set_tests_properties(${all_tests} PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)

function(add_blender_test name script)
    add_test(NAME ${name} COMMAND ${ARGN} --factory-startup --python-use-system-env --python-exit-code 1
        --python ${CMAKE_CURRENT_SOURCE_DIR}/tools/${script}
        -- ${PROJECT_BINARY_DIR}/share/marrow/marrow-blender.zip $<TARGET_FILE:marrow>)
    set(home ${CMAKE_CURRENT_BINARY_DIR}/${name})
    file(MAKE_DIRECTORY ${home})
    set_tests_properties(${name} PROPERTIES LABELS blender-add-on TIMEOUT ${test_seconds} ENVIRONMENT
        "BLENDER_USER_SCRIPTS=${home};BLENDER_USER_EXTENSIONS=${home};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/tools")
endfunction()
add_blender_test(BlenderAddOn blender_add_on.py blender --background)
add_blender_test(BlenderAddOnModal blender_add_on_modal.py xvfb-run -a blender --enable-event-simulate)
set_tests_properties(BlenderAddOnModal PROPERTIES RESOURCE_LOCK display)

add_executable(marrow_benchmarks bench/benchmarks.cpp)
target_link_libraries(marrow_benchmarks PRIVATE marrow_creatures)
target_compile_definitions(marrow_benchmarks PRIVATE MARROW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Always compiled, so that it cannot rot. docs/architecture.md shows how to link it with libFuzzer.
add_library(marrow_fuzz_target OBJECT fuzz/readers.cpp)
target_link_libraries(marrow_fuzz_target PUBLIC Marrow::core nlohmann_json::nlohmann_json)

# Likewise. .ci/compile_for_windows links it and runs it under Wine.
add_library(marrow_system_trial OBJECT windows/system_trial.cpp)
target_link_libraries(marrow_system_trial PUBLIC Marrow::core)
