#include "ui/viewport/gl.h"

#include <QFile>
#include <QOpenGLContext>

#include <numeric>

namespace marrow::ui {
namespace {

QByteArray with_includes(const QString& name) {
    QFile file(":/shaders/" + name);
    QByteArray text;
    for (file.open(QIODevice::ReadOnly); !file.atEnd();) {
        const QByteArray line = file.readLine();
        text += line.startsWith("#include") ? with_includes(line.split('"').at(1)) : line;
    }
    return text;
}

} // namespace

QSurfaceFormat viewport_format() {
    QSurfaceFormat format;
    format.setRenderableType(QSurfaceFormat::OpenGL);
    format.setVersion(3, 3);
    format.setProfile(QSurfaceFormat::CoreProfile);
    format.setDepthBufferSize(24);
    format.setStencilBufferSize(8);
    format.setSamples(4);
    return format;
}

bool has_opengl() {
    QOpenGLContext context;
    context.setFormat(viewport_format());
    return context.create() && !context.isOpenGLES() && context.format().version() >= qMakePair(3, 3);
}

QByteArray shader_source(const QString& file) {
    return "#version 330 core\n" + with_includes(file);
}

void build_program(QOpenGLShaderProgram& program, const QString& name) {
    program.addShaderFromSourceCode(QOpenGLShader::Vertex, shader_source(name + ".vert"));
    program.addShaderFromSourceCode(QOpenGLShader::Fragment, shader_source(name + ".frag"));
    program.link();
}

QMatrix4x4 to_qt(const Eigen::Matrix4d& matrix) {
    const Eigen::Matrix4f rows = matrix.transpose().cast<float>();
    return QMatrix4x4(rows.data());
}

QVector3D to_qt(const Vec3f& vector) {
    return {vector.x(), vector.y(), vector.z()};
}

BufferTexture::BufferTexture(Gl& gl, GLenum format) : gl_(gl), format_(format) {
    gl.glGenBuffers(1, &buffer_);
    gl.glGenTextures(1, &texture_);
    upload(std::array<float, 4>{});
}

BufferTexture::~BufferTexture() {
    gl_.glDeleteTextures(1, &texture_);
    gl_.glDeleteBuffers(1, &buffer_);
}

void BufferTexture::upload(std::span<const float> values) {
    gl_.glBindBuffer(GL_TEXTURE_BUFFER, buffer_);
    gl_.glBufferData(GL_TEXTURE_BUFFER, static_cast<GLsizeiptr>(values.size_bytes()), values.data(), GL_DYNAMIC_DRAW);
    gl_.glBindTexture(GL_TEXTURE_BUFFER, texture_);
    gl_.glTexBuffer(GL_TEXTURE_BUFFER, format_, buffer_);
}

void BufferTexture::bind(QOpenGLShaderProgram& program, const char* name, int unit) const {
    gl_.glActiveTexture(GL_TEXTURE0 + unit);
    gl_.glBindTexture(GL_TEXTURE_BUFFER, texture_);
    gl_.glActiveTexture(GL_TEXTURE0);
    program.setUniformValue(name, unit);
}

void lay_out(Gl& gl, int first, std::initializer_list<int> sizes) {
    const auto stride = static_cast<GLsizei>(sizeof(float) * std::accumulate(sizes.begin(), sizes.end(), 0));
    std::size_t offset = 0;
    for (const int size : sizes) {
        gl.glEnableVertexAttribArray(first);
        gl.glVertexAttribPointer(first++, size, GL_FLOAT, GL_FALSE, stride,
                                 reinterpret_cast<const void*>(offset)); // NOLINT(performance-no-int-to-ptr)
        offset += size * sizeof(float);
    }
}

} // namespace marrow::ui
