in vec4 colour;

out vec4 fragment;

void main() {
    fragment = vec4(colour.rgb, colour.a * (1.0 - smoothstep(0.0, 0.5, length(gl_PointCoord - 0.5))));
}
