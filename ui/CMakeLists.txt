file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(marrow_ui STATIC ${sources})
set_target_properties(marrow_ui PROPERTIES AUTOMOC ON)
target_compile_definitions(marrow_ui PUBLIC QT_NO_KEYWORDS MARROW_VERSION="${PROJECT_VERSION}")
target_link_libraries(marrow_ui PUBLIC Marrow::core marrow_creatures Qt6::Widgets Qt6::OpenGLWidgets)
compile_by_folder(marrow_ui)
target_precompile_headers(marrow_ui PRIVATE
    ${common_headers} <QAction> <QBoxLayout> <QLabel> <QMouseEvent> <QPainter> <QPushButton>
    <QTimer> <QUndoStack> <QWidget>)

file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*)
qt_add_resources(marrow_ui resources PREFIX / BASE ${PROJECT_SOURCE_DIR}
    FILES ${shaders} ${PROJECT_SOURCE_DIR}/resources/theme.qss ${PROJECT_SOURCE_DIR}/resources/icons.txt)
