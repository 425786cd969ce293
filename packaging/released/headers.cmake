# Installs the library's front door, every header that a release installed, and no other that those do not include.

set(header_folder ${CMAKE_INSTALL_INCLUDEDIR}/marrow)
set(forwarding_folder ${CMAKE_CURRENT_BINARY_DIR}/forwarding)

file(GLOB front_door CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/core/include/marrow/*.h)
set(waiting ${front_door})

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/headers.txt)
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/headers.txt rows REGEX "^core/")
foreach(row IN LISTS rows)
    string(REPLACE " " ";" targets ${row})
    list(APPEND waiting ${targets})
    list(POP_FRONT targets released)
    if(targets)
        list(TRANSFORM targets REPLACE "(.+)" "#include \"\\1\"\n")
        string(JOIN "" includes ${targets})
        file(CONFIGURE OUTPUT ${forwarding_folder}/${released} CONTENT "#pragma once\n\n${includes}")
    endif()
endforeach()
install(DIRECTORY ${forwarding_folder}/ DESTINATION ${header_folder} COMPONENT library)

# What a header includes may change without CMake running again, so that is followed at install time.
install(CODE "set(source_folder \"${PROJECT_SOURCE_DIR}\")
              set(header_folder \"${header_folder}\")
              set(waiting \"${waiting}\")" COMPONENT library)
install(CODE [[
    cmake_policy(SET CMP0057 NEW)
    cmake_path(ABSOLUTE_PATH header_folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
    while(waiting)
        list(POP_FRONT waiting header)
        if(header IN_LIST installed OR NOT EXISTS "${source_folder}/${header}")
            continue()
        endif()
        list(APPEND installed ${header})
        string(REGEX REPLACE "^core/include/marrow/.*|/[^/]*$" "" folder ${header})
        file(INSTALL "${source_folder}/${header}" DESTINATION "${header_folder}/${folder}")
        file(STRINGS "${source_folder}/${header}" includes REGEX "^#include \"")
        list(TRANSFORM includes REPLACE "^#include \"([^\"]+)\".*" "\\1")
        list(APPEND waiting ${includes})
    endwhile()
]] COMPONENT library)

target_sources(marrow_core PRIVATE ${CMAKE_CURRENT_LIST_DIR}/scene_skeleton.cpp)
