uniform mat4 from_screen; // To the ground's space, in which it is y = 0 and a square is one unit.
uniform float fade_radius;

in vec2 place;

out vec4 fragment;

float lines(vec2 at) {
    vec2 width = fwidth(at);
    vec2 apart = abs(fract(at - 0.5) - 0.5) / width;
    return (1.0 - min(min(apart.x, apart.y), 1.0)) * (1.0 - smoothstep(0.1, 0.4, max(width.x, width.y)));
}

vec3 unproject(float depth) {
    vec4 point = from_screen * vec4(place, depth, 1.0);
    return point.xyz / point.w;
}

void main() {
    vec3 colour = mix(vec3(0.185, 0.198, 0.228), vec3(0.105, 0.112, 0.132), smoothstep(0.0, 1.6, length(place - vec2(0.0, 0.1))));
    vec3 near = unproject(-1.0);
    vec3 ray = unproject(0.9) - near;
    float along = -near.y / (abs(ray.y) < 1e-6 ? 1e-6 : ray.y);
    vec2 at = (near + along * ray).xz;
    float strength = 0.025 + 0.05 * lines(at) + 0.07 * lines(at / 5.0);
    if (along > 0.0)
        colour += strength * (1.0 - smoothstep(0.3, 1.0, length(at) / fade_radius));
    fragment = vec4(colour, 1.0);
}
