// The two stages of core/rig/skinning/skinning_stages.h: a blend of dual quaternions, then a blend of transforms.

uniform samplerBuffer bones;         // Six texels for each: three rows of its transform, a dual quaternion, a colour.
uniform samplerBuffer turn_weights;  // `influences` texels of (bone, weight) for each vertex, heaviest first.
uniform samplerBuffer blend_weights;
uniform int influences;              // Zero for a mesh with no rig.
uniform bool has_turns;
uniform bool aligns_signs;

vec4 bone_texel(float bone, int index) {
    return texelFetch(bones, 6 * int(bone) + index);
}

vec3 rotate(vec4 q, vec3 v) {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

void turn(int vertex, inout vec3 position, inout vec3 normal) {
    float leader = texelFetch(turn_weights, vertex * influences).x;
    vec4 real = vec4(0.0);
    vec4 dual = vec4(0.0);
    for (int k = 0; k < influences; ++k) {
        vec2 influence = texelFetch(turn_weights, vertex * influences + k).xy;
        vec4 own = bone_texel(influence.x, 3);
        float weight = aligns_signs && dot(own, bone_texel(leader, 3)) < 0.0 ? -influence.y : influence.y;
        real += weight * own;
        dual += weight * bone_texel(influence.x, 4);
    }
    if (dot(real, real) <= 1e-12) {
        real = bone_texel(leader, 3);
        dual = bone_texel(leader, 4);
    }
    dual /= length(real);
    real = normalize(real);
    position = rotate(real, position) + 2.0 * (real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz));
    normal = rotate(real, normal);
}

bool is_skinned(int vertex) {
    return influences > 0 && texelFetch(blend_weights, vertex * influences).y > 0.0;
}

void skin(int vertex, inout vec3 position, inout vec3 normal) {
    if (!is_skinned(vertex))
        return;
    if (has_turns)
        turn(vertex, position, normal);
    mat3x4 rows = mat3x4(0.0);
    for (int k = 0; k < influences; ++k) {
        vec2 influence = texelFetch(blend_weights, vertex * influences + k).xy;
        rows += influence.y * mat3x4(bone_texel(influence.x, 0), bone_texel(influence.x, 1), bone_texel(influence.x, 2));
    }
    position = vec4(position, 1.0) * rows;
    normal = vec4(normal, 0.0) * rows;
}
