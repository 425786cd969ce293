install(TARGETS marrow COMPONENT application)
install(FILES ${PROJECT_SOURCE_DIR}/resources/network/skeleton.net ${PROJECT_SOURCE_DIR}/resources/network/body/body.net
    DESTINATION ${CMAKE_INSTALL_DATADIR}/marrow COMPONENT application)
install(FILES marrow.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications COMPONENT application)
install(FILES marrow.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps COMPONENT application)
install(FILES marrow.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages COMPONENT application)
install(FILES marrow.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT application)
install(FILES NOTICES.md ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/marrow COMPONENT application)
install(FILES ${PROJECT_SOURCE_DIR}/resources/network/MODEL.md
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/marrow/resources/network COMPONENT application)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/marrow COMPONENT application)

install(FILES ${PROJECT_SOURCE_DIR}/resources/network/body/MODEL.md
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/marrow/resources/network/body COMPONENT application)

set(add_on ${PROJECT_BINARY_DIR}/share/marrow/marrow-blender.zip)
file(GLOB add_on_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/blender
    blender/marrow_rigging/*.py blender/marrow_rigging/*.toml)
list(TRANSFORM add_on_files PREPEND blender/ OUTPUT_VARIABLE add_on_sources)
add_custom_command(OUTPUT ${add_on} COMMAND ${CMAKE_COMMAND} -E tar cf ${add_on} --format=zip ${add_on_files}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/blender DEPENDS ${add_on_sources})
add_custom_target(marrow_add_on ALL DEPENDS ${add_on})
install(FILES ${add_on} DESTINATION ${CMAKE_INSTALL_DATADIR}/marrow COMPONENT application)

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Marrow)
write_basic_package_version_file(MarrowConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS marrow_core EXPORT MarrowTargets COMPONENT library)
install(EXPORT MarrowTargets NAMESPACE Marrow:: DESTINATION ${config_folder} COMPONENT library)
install(FILES MarrowConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/MarrowConfigVersion.cmake
    DESTINATION ${config_folder} COMPONENT library)
include(released/headers.cmake)

# Built here too, so that it is compiled and linted with everything else.
if(MARROW_BUILD_TESTS)
    add_library(marrow_example OBJECT example/learn_example.cpp)
    target_link_libraries(marrow_example PRIVATE Marrow::core)
endif()

# The package holds the application alone; `cmake --install` adds the library.
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};Marrow;application;/")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME marrow)
set(CPACK_PACKAGE_CONTACT "The Marrow project")
set(CPACK_PACKAGE_DESCRIPTION "Marrow gives a person or a creature a skeleton and skin weights, from one mesh,
several poses or raw scans. It tries the rig, animates it, and exports glTF, FBX and VRM.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded at run time, where dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS qt6-qpa-plugins)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libgl1-mesa-dri, fonts-dejavu-core")
include(CPack)
