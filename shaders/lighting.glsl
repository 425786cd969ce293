// A studio that turns with the camera: a warm key, a cool fill, sky light and a rim. All in view space.

vec3 light(vec3 albedo, vec3 normal, vec3 toward_eye) {
    const vec3 key = normalize(vec3(-0.45, 0.65, 0.62));
    const vec3 fill = normalize(vec3(0.75, -0.05, 0.45));
    vec3 sky = mix(vec3(0.10, 0.09, 0.09), vec3(0.24, 0.26, 0.30), 0.5 + 0.5 * normal.y);
    vec3 diffuse = sky + vec3(0.86, 0.82, 0.76) * max(dot(normal, key), 0.0) + vec3(0.13, 0.15, 0.19) * max(dot(normal, fill), 0.0);
    float gloss = 0.07 * pow(max(dot(normal, normalize(key + toward_eye)), 0.0), 36.0);
    float rim = 0.09 * pow(1.0 - clamp(dot(normal, toward_eye), 0.0, 1.0), 3.0);
    return pow(albedo * diffuse + gloss + rim * vec3(0.7, 0.8, 1.0), vec3(1.0 / 2.2));
}
