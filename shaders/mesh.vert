#include "skinning.glsl"

layout(location = 0) in vec3 bind_position;
layout(location = 1) in vec3 bind_normal;
layout(location = 2) in vec2 corner_uv;
layout(location = 3) in vec4 own_colour;
layout(location = 4) in int vertex;

// As ViewMode in ui/viewport/scene.h.
const int segments = 0;
const int all_weights = 1;
const int one_bone = 2;
const int tinted = 3;
const int textured = 5;

uniform mat4 to_view;
uniform mat4 projection;
uniform int mode;
uniform int selected_bone;
uniform samplerBuffer tints;
uniform samplerBuffer marks; // Whether each vertex is selected, and whether it is hidden.
uniform bool has_marks;

out vec3 view_position;
out vec3 view_normal;
out vec3 colour;
out vec2 uv;
out float selected_weight;
out vec2 mark;

void main() {
    vec3 position = bind_position;
    vec3 normal = bind_normal;
    skin(vertex, position, normal);
    view_position = (to_view * vec4(position, 1.0)).xyz;
    view_normal = mat3(to_view) * normal;
    gl_Position = projection * vec4(view_position, 1.0);
    uv = vec2(corner_uv.x, 1.0 - corner_uv.y);

    mark = has_marks ? texelFetch(marks, vertex).xy : vec2(0.0);

    vec4 mixed = vec4(0.0);
    selected_weight = 0.0;
    for (int k = 0; k < influences; ++k) {
        vec2 influence = texelFetch(blend_weights, vertex * influences + k).xy;
        // A steep power, rather than the leader alone, puts a segment's edge between vertices and keeps it smooth.
        float share = mode == segments ? pow(influence.y + 1e-3, 9.0) : influence.y;
        mixed += share * vec4(bone_texel(influence.x, 5).rgb, 1.0);
        selected_weight += int(influence.x) == selected_bone ? influence.y : 0.0;
    }
    colour = vec3(0.52, 0.51, 0.5);
    if (mode == tinted)
        colour = texelFetch(tints, vertex).rgb;
    else if (mode == textured)
        colour = own_colour.rgb;
    else if (is_skinned(vertex) && mode <= all_weights)
        colour = mixed.rgb / mixed.a;
}
