#pragma once

#include "core/base/geometry.h"

#include <QOpenGLBuffer>
#include <QOpenGLFunctions_3_3_Core>
#include <QOpenGLShaderProgram>
#include <QSurfaceFormat>

/// Everything that holds OpenGL objects must be made, used and destroyed with its context current.
namespace marrow::ui {

using Gl = QOpenGLFunctions_3_3_Core;

/// OpenGL 3.3 core, with multisampling and a stencil.
QSurfaceFormat viewport_format();

/// Whether this machine can make such a context.
bool has_opengl();

/// A file of shaders/, with its version line and its includes.
QByteArray shader_source(const QString& file);

/// From shaders/NAME.vert and shaders/NAME.frag.
void build_program(QOpenGLShaderProgram& program, const QString& name);

QMatrix4x4 to_qt(const Eigen::Matrix4d& matrix);
QVector3D to_qt(const Vec3f& vector);

/// An array that a shader reads as a samplerBuffer.
class BufferTexture {
public:
    BufferTexture(Gl& gl, GLenum format);
    ~BufferTexture();
    BufferTexture(const BufferTexture&) = delete;
    BufferTexture& operator=(const BufferTexture&) = delete;

    void upload(std::span<const float> values);
    void bind(QOpenGLShaderProgram& program, const char* name, int unit) const;

private:
    Gl& gl_;
    GLenum format_;
    GLuint buffer_ = 0;
    GLuint texture_ = 0;
};

/// Creates, binds and fills the buffer.
template <class Value>
void fill(QOpenGLBuffer& buffer, const std::vector<Value>& values) {
    buffer.create();
    buffer.bind();
    buffer.allocate(values.data(), static_cast<int>(values.size() * sizeof(Value)));
}

/// Points consecutive attributes, from `first` on, at the floats of the bound buffer.
void lay_out(Gl& gl, int first, std::initializer_list<int> sizes);

} // namespace marrow::ui
