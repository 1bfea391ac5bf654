"""three.js, WebGL2 and WebGPU in Chromium, and the glTF validator."""

import json
from pathlib import Path

import numpy as np
from support import TOOLS, heights, orogen, run

THREE = """async () => {
    const {GLTFLoader} = await import("/node_modules/three/examples/jsm/loaders/GLTFLoader.js");
    const {geometry, material} = (await new GLTFLoader().loadAsync("a.glb")).scene.children[0];
    return [[...geometry.attributes.position.array], [...geometry.attributes.uv.array],
        material.map.image.width];
}"""

WEBGL = """(terrain) => {
    const gl = canvas.getContext("webgl2"), program = gl.createProgram();
    const heading = "#version 300 es\\nprecision highp float;\\nprecision highp int;\\n";
    const corners =
        "void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, " +
        "gl_VertexID / 2 * 4 - 1, 0, 1); }";
    const height = "out vec4 color; " +
        "void main() { color = vec4(terrain_height(20.0 * floor(gl_FragCoord.xy))); }";
    for (const [stage, source] of
        [[gl.VERTEX_SHADER, corners], [gl.FRAGMENT_SHADER, terrain + height]]) {
        const shader = gl.createShader(stage);
        gl.shaderSource(shader, heading + source);
        gl.compileShader(shader);
        if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS))
            throw new Error(gl.getShaderInfoLog(shader));
        gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    gl.getExtension("EXT_color_buffer_float");
    const target = gl.createRenderbuffer(), pixels = new Float32Array(4 * 33 * 33);
    gl.bindRenderbuffer(gl.RENDERBUFFER, target);
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA32F, 33, 33);
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, target);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.readPixels(0, 0, 33, 33, gl.RGBA, gl.FLOAT, pixels);
    return [...pixels.filter((_, index) => index % 4 == 0)];
}"""

WEBGPU = """async (terrain) => {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice(), size = 4 * 33 * 33;
    const module = device.createShaderModule({code: terrain + `
        @group(0) @binding(0) var<storage, read_write> heights: array<f32>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
            heights[33 * id.y + id.x] = terrain_height(20.0 * vec2f(id.xy));
        }`});
    const pipeline = await device.createComputePipelineAsync({layout: "auto", compute: {module}});
    const buffer =
        device.createBuffer({size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC});
    const copy =
        device.createBuffer({size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST});
    const encoder = device.createCommandEncoder(), pass = encoder.beginComputePass();
    const entries = [{binding: 0, resource: {buffer}}];
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({layout: pipeline.getBindGroupLayout(0), entries}));
    pass.dispatchWorkgroups(33, 33);
    pass.end();
    encoder.copyBufferToBuffer(buffer, 0, copy, 0, size);
    device.queue.submit([encoder.finish()]);
    await copy.mapAsync(GPUMapMode.READ);
    return [...new Float32Array(copy.getMappedRange())];
}"""

VALIDATE = """require("gltf-validator")
    .validateBytes(new Uint8Array(require("fs").readFileSync(process.argv[1])))
    .then((report) => console.log(JSON.stringify(report.issues)))"""


def test_three_js_puts_each_vertex_on_its_height_and_its_texel(page):
    orogen("export hills.ron -o a.glb --size 33")
    positions, uvs, texels = page.evaluate(THREE)
    positions, uvs = np.reshape(positions, (-1, 3)), np.reshape(uvs, (-1, 2))
    assert np.array_equal(positions[:, 1], heights("hills.ron", 33).ravel())
    assert np.abs(uvs * texels - 0.5 - positions[:, ::2] / 20).max() < 1e-4


def test_webgl2_and_webgpu_run_a_standalone_shader(page):
    for code, language in [(WEBGL, "glsl"), (WEBGPU, "wgsl")]:
        found = page.evaluate(code, orogen(f"shader curved.ron --standalone --language {language}"))
        assert np.abs(found - heights("curved.ron", 33).ravel()).max() < 0.05, language


def test_the_validator_finds_no_error_in_any_glb():
    orogen("export hills.ron -o a --target blender --size 33")
    orogen("export hills.ron -o terraced.glb --size 33 --terraces 5")
    files = list(Path().glob("*.glb"))
    assert len(files) == 4
    for file in files:
        issues = json.loads(run("node", "-e", VALIDATE, file.absolute(), cwd=TOOLS))
        assert issues["numErrors"] == 0, (file, issues)
