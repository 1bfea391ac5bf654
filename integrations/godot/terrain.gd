@tool
extends Node3D
## Builds a terrain with collision, materials, water and points from the Orogen export beside it.
## Every export replaces this script. It needs Godot 4.4 or later.

const CHUNK_CELLS := 128
const POINT_CHUNK_METRES := 128.0
## Metres, beyond which stand-ins take their coarsest form.
const STAND_IN_REACH := 250.0
const TEXTURE_SIDE := 1024
const SHADER := """
shader_type spatial;
uniform highp sampler2D heights : filter_nearest, repeat_disable;
uniform sampler2D colors : source_color, filter_linear_mipmap, repeat_disable;
uniform sampler2D normals : filter_linear_mipmap, repeat_disable;
uniform sampler2D grain : filter_linear_mipmap_anisotropic;
uniform sampler2DArray weights : filter_linear_mipmap, repeat_disable;
uniform sampler2DArray textures : source_color, filter_linear_mipmap_anisotropic;
uniform int textured[32];
uniform int texture_count;
uniform vec2 cell;
uniform float texture_metres;
varying vec3 place;

void vertex() {
	VERTEX.y = texelFetch(heights, ivec2(round(VERTEX.xz / cell)), 0).r;
	place = VERTEX;
}

void fragment() {
	vec2 uv = (place.xz / cell + 0.5) / vec2(textureSize(heights, 0));
	vec3 up = (2.0 * texture(normals, uv).xzy - 1.0) * vec3(1.0, 1.0, -1.0);
	vec2 tiled = (place.xz + 0.5 * place.yy) / texture_metres;
	vec3 plain = texture(colors, uv).rgb * (0.5 + 0.6 * texture(grain, tiled).r + 0.4 * texture(grain, 0.13 * tiled).r);
	ALBEDO = plain;
	for (int slot = 0; slot < texture_count; slot++) {
		float weight = texture(weights, vec3(uv, float(textured[slot] / 4)))[textured[slot] % 4];
		ALBEDO += weight * (texture(textures, vec3(tiled, float(slot))).rgb - plain);
	}
	NORMAL = normalize((VIEW_MATRIX * (MODEL_MATRIX * vec4(up, 0.0))).xyz);
	ROUGHNESS = 1.0;
	SPECULAR = 0.1;
}
"""
## The Compatibility renderer takes an albedo to be sRGB. Leaves have their crown's normal on both sides.
const STAND_IN_SHADER := """
shader_type spatial;
render_mode cull_disabled;

void fragment() {
	ALBEDO = OUTPUT_IS_SRGB ? pow(COLOR.rgb, vec3(1.0 / 2.2)) : COLOR.rgb;
	NORMAL = FRONT_FACING ? NORMAL : -NORMAL;
	ROUGHNESS = 1.0;
	SPECULAR = 0.0;
}
"""

## A texture for any of the graph's materials, by its name. The others keep the graph's colours.
@export var textures: Dictionary[String, Texture2D] = {}
## How far a texture reaches before it repeats.
@export_range(0.1, 100.0, 0.1, "suffix:m") var texture_metres := 4.0
## A mesh for any kind of point, by its name. The others keep their stand-ins.
@export var meshes: Dictionary[String, Mesh] = {}
## Reads the export again.
@export_tool_button("Rebuild") var rebuild_button := build
## Saves a scene that needs neither this script nor the export, for the game that you ship.
@export_tool_button("Bake") var bake_button := func() -> void: bake(_stem() + "_baked.scn")

var _built: Node3D
var _stand_in: ShaderMaterial


func _ready() -> void:
	build()


func build() -> void:
	var sidecar: Variant = JSON.parse_string(FileAccess.get_file_as_string(_stem() + ".exr.json"))
	if sidecar is not Dictionary:
		push_error("%s.exr.json cannot be read. Export again, or in a shipped game use the baked scene." % _stem())
		return
	if _built:
		_built.free()
	_built = Node3D.new()
	_built.name = "Land"
	var cell := Vector2(sidecar.cell_size[0], sidecar.cell_size[1])
	var corner: Array = sidecar.get("corner", [0.0, 0.0])
	_built.position = Vector3(corner[0] + sidecar.first_sample[0] * cell.x, 0.0, corner[1] + sidecar.first_sample[1] * cell.y)
	var heights := Image.create_from_data(sidecar.width, sidecar.height, false, Image.FORMAT_RF, _files(sidecar, "heights")[0])
	_add_ground(heights, cell, Vector2(sidecar.min, sidecar.max), _ground_material(sidecar, heights, cell))
	_add_collision(heights, cell)
	for glb in _files(sidecar, "water") + _files(sidecar, "instances"):
		_add_glb(glb)
	add_child(_built)


func bake(path: String) -> Error:
	var scene := PackedScene.new()
	var error := scene.pack(_built)
	return error if error else ResourceSaver.save(scene, path, ResourceSaver.FLAG_COMPRESS)


func _stem() -> String:
	return (get_script() as Script).resource_path.trim_suffix("_orogen.gd")


## They are read as bytes, since Godot's importers would compress them.
func _files(sidecar: Dictionary, holds: String) -> Array[PackedByteArray]:
	var found: Array[PackedByteArray] = []
	for entry: Dictionary in sidecar.alongside:
		if entry.holds == holds:
			found.append(FileAccess.get_file_as_bytes(_stem().get_base_dir().path_join(entry.file)))
	return found


func _images(sidecar: Dictionary, holds: String) -> Array[Image]:
	var images: Array[Image] = []
	for png in _files(sidecar, holds):
		images.append(Image.new())
		images[-1].load_png_from_buffer(png)
		images[-1].generate_mipmaps()
	return images


func _add(node: Node, title: String) -> void:
	node.name = title
	_built.add_child(node, true)
	node.owner = _built


func _ground_material(sidecar: Dictionary, heights: Image, cell: Vector2) -> ShaderMaterial:
	var colors := _images(sidecar, "ground_color")
	colors.append(Image.create_from_data(1, 1, false, Image.FORMAT_RGB8, [130, 125, 110]))
	var noise := FastNoiseLite.new()
	noise.frequency = 0.06
	var grain := noise.get_seamless_image(256, 256)
	grain.generate_mipmaps()

	var textured := PackedInt32Array()
	var pictures: Array[Image] = []
	var layers: Array = sidecar.get("layers", [])
	for index in layers.size():
		if textures.get(layers[index].name):
			var picture := textures[layers[index].name].get_image().duplicate() as Image
			picture.decompress()
			picture.convert(Image.FORMAT_RGBA8)
			picture.resize(TEXTURE_SIDE, TEXTURE_SIDE)
			picture.generate_mipmaps()
			textured.append(index)
			pictures.append(picture)

	var material := ShaderMaterial.new()
	material.shader = Shader.new()
	material.shader.code = SHADER
	var images := {"heights": heights, "colors": colors[0], "normals": _images(sidecar, "normals")[0], "grain": grain}
	for uniform: String in images:
		material.set_shader_parameter(uniform, ImageTexture.create_from_image(images[uniform]))
	var numbers := {"cell": cell, "texture_metres": texture_metres, "textured": textured, "texture_count": textured.size()}
	for uniform: String in numbers:
		material.set_shader_parameter(uniform, numbers[uniform])
	if pictures:
		var stacks := {"weights": _images(sidecar, "splat"), "textures": pictures}
		for uniform: String in stacks:
			var stack := Texture2DArray.new()
			stack.create_from_images(stacks[uniform])
			material.set_shader_parameter(uniform, stack)
	return material


## Flat chunks, which the shader raises.
func _add_ground(heights: Image, cell: Vector2, ends: Vector2, material: Material) -> void:
	var last := heights.get_size() - Vector2i.ONE
	for y in range(0, last.y, CHUNK_CELLS):
		for x in range(0, last.x, CHUNK_CELLS):
			var cells := (last - Vector2i(x, y)).mini(CHUNK_CELLS)
			var corner := Vector3(x * cell.x, 0.0, y * cell.y)
			var plane := PlaneMesh.new()
			plane.size = Vector2(cells) * cell
			plane.subdivide_width = cells.x - 1
			plane.subdivide_depth = cells.y - 1
			plane.center_offset = corner + Vector3(plane.size.x, 0.0, plane.size.y) / 2.0
			plane.material = material
			var chunk := MeshInstance3D.new()
			chunk.mesh = plane
			chunk.custom_aabb = AABB(corner + ends.x * Vector3.UP, Vector3(plane.size.x, ends.y - ends.x, plane.size.y))
			_add(chunk, "Ground")


## The shape has a sample for each unit and is centred, so it is scaled up evenly and moved.
func _add_collision(heights: Image, cell: Vector2) -> void:
	var units := heights.get_data().to_float32_array()
	for index in units.size():
		units[index] /= cell.x
	var shape := HeightMapShape3D.new()
	shape.map_width = heights.get_width()
	shape.map_depth = heights.get_height()
	shape.map_data = units
	var collider := CollisionShape3D.new()
	collider.shape = shape
	collider.scale = Vector3(cell.x, cell.x, cell.y)
	collider.position = Vector3((shape.map_width - 1) * cell.x, 0.0, (shape.map_depth - 1) * cell.y) / 2.0
	var body := StaticBody3D.new()
	body.add_child(collider)
	_add(body, "Collision")
	collider.owner = _built


## Godot's importer does not read instances, so they come from the file's own accessors.
func _add_glb(bytes: PackedByteArray) -> void:
	var json_end := 20 + bytes.decode_u32(12)
	var json: Dictionary = JSON.parse_string(bytes.slice(20, json_end).get_string_from_utf8())
	if not json.has("nodes"):
		return
	var state := GLTFState.new()
	GLTFDocument.new().append_from_buffer(bytes, "", state)
	var floats := func(accessor: int) -> PackedFloat32Array:
		var view: Dictionary = json.bufferViews[json.accessors[accessor].bufferView]
		return bytes.slice(json_end + 8 + view.byteOffset, json_end + 8 + view.byteOffset + view.byteLength).to_float32_array()
	var read := state.get_meshes().map(func(mesh: GLTFMesh) -> Mesh: return mesh.mesh.get_mesh())
	for node: Dictionary in json.nodes:
		if node.has("extensions"):
			var stand_ins: Array = node.extras.coarser_meshes.map(func(index: int) -> Mesh: return read[index])
			stand_ins[0].surface_set_material(0, _stand_in_material())
			stand_ins[1].surface_set_material(0, _stand_in_material())
			var own: Dictionary = node.extensions.EXT_mesh_gpu_instancing.attributes
			var chunks := _chunks(floats.call(own.TRANSLATION), floats.call(own.ROTATION), floats.call(own.SCALE))
			for transforms: Array in chunks.values():
				if meshes.get(node.name):
					_add_points(node.name, meshes[node.name], transforms)
				else:
					_add_points(node.name, stand_ins[0], transforms).visibility_range_end = STAND_IN_REACH
					_add_points(node.name + "Far", stand_ins[1], transforms).visibility_range_begin = STAND_IN_REACH
		else:
			var water := MeshInstance3D.new()
			water.mesh = read[node.mesh]
			water.position = -_built.position
			water.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
			_add(water, "Water")


func _stand_in_material() -> ShaderMaterial:
	if not _stand_in:
		_stand_in = ShaderMaterial.new()
		_stand_in.shader = Shader.new()
		_stand_in.shader.code = STAND_IN_SHADER
	return _stand_in


## Transforms by their chunk, so that those out of view are not drawn.
func _chunks(places: PackedFloat32Array, turns: PackedFloat32Array, scales: PackedFloat32Array) -> Dictionary:
	var chunks := {}
	for index in range(0, places.size(), 3):
		var place := Vector3(places[index], places[index + 1], places[index + 2]) - _built.position
		var first := roundi(index / 0.75)
		var turn := Quaternion(turns[first], turns[first + 1], turns[first + 2], turns[first + 3])
		var chunk := Vector2i(Vector2(place.x, place.z) / POINT_CHUNK_METRES)
		chunks.get_or_add(chunk, []).append(Transform3D(Basis(turn) * scales[index], place))
	return chunks


func _add_points(kind: String, mesh: Mesh, transforms: Array) -> MultiMeshInstance3D:
	var flock := MultiMeshInstance3D.new()
	flock.multimesh = MultiMesh.new()
	flock.multimesh.transform_format = MultiMesh.TRANSFORM_3D
	flock.multimesh.mesh = mesh
	flock.multimesh.instance_count = transforms.size()
	for index in transforms.size():
		flock.multimesh.set_instance_transform(index, transforms[index])
	_add(flock, kind)
	return flock
