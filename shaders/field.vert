#version 120
// One rectangle over the whole picture.

attribute vec2 corner;  // from (0, 0), top left, to (1, 1)
uniform vec2 picture_size;  // in pixels
varying vec2 pixel;

void main() {
    pixel = corner * picture_size;
    gl_Position = vec4(2.0 * corner.x - 1.0, 1.0 - 2.0 * corner.y, 0.0, 1.0);
}
