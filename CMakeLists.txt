cmake_minimum_required(VERSION 3.25)
project(Marrow VERSION 0.2.0 DESCRIPTION "Rigs 3D characters from one mesh, several poses or scans" LANGUAGES C CXX)

option(MARROW_WERROR "Treat compiler warnings as errors" OFF)
option(MARROW_BUILD_TESTS "Build the tests and benchmarks" ON)
option(MARROW_UNITY_BUILD "Compile each folder as one unit, which halves a first build" ON)
set(MARROW_SANITIZERS "" CACHE STRING "A list for -fsanitize=, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# The hot loops are vectorised by hand, so -O3 would only slow the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

if(NOT MSVC)
    # -Wpsabi warns of wide vectors passed between functions, which here are all inlined.
    add_compile_options(-Wall -Wextra -Wno-psabi -fno-math-errno $<$<BOOL:${MARROW_WERROR}>:-Werror>)
endif()
if(WIN32)
    add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _USE_MATH_DEFINES)
endif()
if(MSVC)
    add_compile_options(/utf-8 /bigobj)
elseif(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC cannot align Windows' stack for AVX (its bug 54412), so the assembler must not count on that.
    add_compile_options(-Wa,-mbig-obj,-muse-unaligned-vector-move)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC spends a third of its time on Eigen collecting garbage, unless it may use this many kilobytes first.
    add_compile_options(--param=ggc-min-heapsize=1000000)
endif()
if(MARROW_SANITIZERS)
    add_compile_options(-fsanitize=${MARROW_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_compile_options($<$<CXX_COMPILER_ID:Clang>:-fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/.ci/sanitizer_ignore.txt>)
    add_link_options(-fsanitize=${MARROW_SANITIZERS})
endif()

find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets OpenGLWidgets)

# Nearly every source includes these, and instantiating Eigen for them takes seconds each time.
set(common_headers <Eigen/Core> <Eigen/Geometry> <algorithm> <filesystem> <functional> <map> <memory> <optional>
    <ranges> <span> <core/mesh/example_set.h> <core/rig/rig.h>)

# Compiles each folder as one unit, so that Eigen's and Qt's templates are instantiated once for all its files. Names
# that are private to a file must therefore differ within a folder.
function(compile_by_folder target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${MARROW_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME name)
        cmake_path(GET folder PARENT_PATH above)
        cmake_path(GET above FILENAME above)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${above}_${name})
    endforeach()
endfunction()

include(GNUInstallDirs)
add_subdirectory(core)
add_subdirectory(resources)
add_subdirectory(ui)
add_subdirectory(app)
add_subdirectory(packaging)

if(MARROW_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
