layout(location = 0) in vec3 position;
layout(location = 1) in vec4 own_colour;

uniform mat4 to_screen;
uniform float pixels; // The size of a point at a depth of one.

out vec4 colour;

void main() {
    colour = own_colour;
    gl_Position = to_screen * vec4(position, 1.0);
    gl_PointSize = pixels / gl_Position.w;
}
