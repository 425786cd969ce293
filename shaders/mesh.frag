#include "lighting.glsl"

const int one_bone = 2;
const int textured = 5;

uniform int mode;
uniform vec3 material_colour;
uniform float alpha_cutoff; // Of the texture. Nothing is sorted by depth, so what would blend is cut out too.
uniform bool has_texture;
uniform sampler2D base_texture;
uniform float normal_strength; // Zero without a normal map.
uniform sampler2D normal_texture;
uniform vec4 flat_colour; // Used instead of lighting if its alpha is positive.
uniform float ghost;      // Above zero, only the outline shows fully.
uniform bool is_x_ray;
uniform vec3 ramp[5];

in vec3 view_position;
in vec3 view_normal;
in vec3 colour;
in vec2 uv;
in float selected_weight;
in vec2 mark;

out vec4 fragment;

// The tangents come from how the place and its UVs change across the screen.
vec3 with_normal_map(vec3 normal) {
    vec2 across = dFdx(uv);
    vec2 up = dFdy(uv);
    float handedness = sign(across.x * up.y - across.y * up.x);
    vec3 along_u = handedness * (up.y * dFdx(view_position) - across.y * dFdy(view_position));
    vec3 along_v = handedness * (across.x * dFdy(view_position) - up.x * dFdx(view_position));
    vec3 tangent = along_u - dot(along_u, normal) * normal;
    vec3 mapped = 2.0 * texture(normal_texture, uv).rgb - 1.0;
    if (length(tangent) == 0.0)
        return normal;
    tangent = normalize(tangent);
    vec3 bitangent = cross(normal, tangent);
    bitangent *= -sign(dot(bitangent, along_v)); // Green is up the image, and v runs down it.
    return normalize(normal_strength * (mapped.x * tangent + mapped.y * bitangent) + mapped.z * normal);
}

void main() {
    if (mark.y > 0.5)
        discard;
    vec3 toward_eye = normalize(-view_position);
    vec3 normal = length(view_normal) > 1e-12 ? normalize(view_normal) : toward_eye;
    if (mode == textured && normal_strength != 0.0)
        normal = with_normal_map(normal);
    normal = gl_FrontFacing ? normal : -normal;
    vec3 albedo = colour;
    if (mode == one_bone) {
        float place = 4.0 * clamp(selected_weight, 0.0, 0.9999);
        albedo = mix(ramp[int(place)], ramp[int(place) + 1], fract(place));
    } else if (mode == textured) {
        vec4 texel = has_texture ? texture(base_texture, uv) : vec4(1.0);
        if (texel.a < alpha_cutoff)
            discard;
        albedo *= material_colour * pow(texel.rgb, vec3(2.2));
    }
    // Stripes leave the weights to be seen between them.
    if (mark.x > 0.5)
        albedo = mix(albedo, vec3(1.0, 0.9, 0.7), mod(gl_FragCoord.x + gl_FragCoord.y, 8.0) < 3.0 ? 0.6 : 0.08);
    if (flat_colour.a > 0.0)
        fragment = flat_colour;
    else if (ghost > 0.0)
        fragment = vec4(0.85, 0.92, 1.0, ghost * (0.25 + pow(1.0 - abs(dot(normal, toward_eye)), 2.0)));
    else if (is_x_ray)
        fragment = vec4(light(albedo, normal, toward_eye), 0.2 + 0.45 * pow(1.0 - abs(dot(normal, toward_eye)), 2.0));
    else
        fragment = vec4(light(albedo, normal, toward_eye), 1.0);
}
