#include "lighting.glsl"

uniform vec3 colour;
uniform bool is_outline;

in vec3 view_position;
in vec3 view_normal;

out vec4 fragment;

void main() {
    fragment = vec4(is_outline ? colour : light(colour, normalize(view_normal), normalize(-view_position)), 1.0);
}
