layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;

uniform mat4 to_view;
uniform mat3 normal_to_view;
uniform mat4 projection;

out vec3 view_position;
out vec3 view_normal;

void main() {
    view_position = (to_view * vec4(position, 1.0)).xyz;
    view_normal = normal_to_view * normal;
    gl_Position = projection * vec4(view_position, 1.0);
}
