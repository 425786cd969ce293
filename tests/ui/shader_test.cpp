#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"
#include "ui/viewport/gpu_skin.h"

#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QOpenGLShaderProgram>
#include <QOpenGLVertexArrayObject>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

/// The vertices as shaders/skinning.glsl places them, read back by transform feedback.
Points skin_on_gpu(Gl& gl, const Rig& rig, const Pose& pose, Skinning model) {
    QOpenGLShaderProgram program;
    program.addShaderFromSourceCode(QOpenGLShader::Vertex, shader_source("skinning.glsl") + R"(
        layout(location = 0) in vec3 bind;
        out vec3 posed;
        void main() { vec3 normal = vec3(1.0); posed = bind; skin(gl_VertexID, posed, normal); })");
    const char* const output = "posed";
    gl.glTransformFeedbackVaryings(program.programId(), 1, &output, GL_INTERLEAVED_ATTRIBS);
    program.bind();
    GpuSkin skin(gl);
    skin.set_weights(rig, model);
    skin.set_pose(rig.skeleton, pose, Vec3::Zero());
    skin.bind(program, true);

    Eigen::Matrix3Xf points = rig.mesh.positions.cast<float>();
    const std::vector<float> values(points.data(), points.data() + points.size());
    QOpenGLVertexArrayObject array;
    const QOpenGLVertexArrayObject::Binder binder(&array);
    QOpenGLBuffer bind;
    fill(bind, values);
    lay_out(gl, 0, {3});
    QOpenGLBuffer posed;
    fill(posed, values);
    gl.glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, posed.bufferId());
    gl.glEnable(GL_RASTERIZER_DISCARD);
    gl.glBeginTransformFeedback(GL_POINTS);
    gl.glDrawArrays(GL_POINTS, 0, count_of(points));
    gl.glEndTransformFeedback();
    posed.read(0, points.data(), posed.size());
    return points.cast<double>();
}

} // namespace

class WindowShaderTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void the_shader_skins_as_the_library_does() {
        QOffscreenSurface surface;
        surface.create();
        QOpenGLContext context;
        Gl gl;
        QVERIFY(context.create() && context.makeCurrent(&surface) && gl.initializeOpenGLFunctions());
        const Rig rig = with_random_clip(small_fox(), 4, 2.0);
        for (const Skinning model : {Skinning::Linear, Skinning::DualQuaternion, Skinning::SwingTwist}) {
            for (const auto& key : rig.clips.back().keys)
                VERIFY_BELOW(gap(skin_on_gpu(gl, rig, key.pose, model), skin(rig, key.pose, model)), 1e-5);
        }
    }
};

MARROW_TEST_CLASS(WindowShaderTest);
#include "shader_test.moc"
