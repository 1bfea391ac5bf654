extends Node3D
## Loads an export's scene, bakes it, and reports on the baked one. test_godot.py puts `asked.json` beside it.


func _ready() -> void:
	var asked: Dictionary = JSON.parse_string(FileAccess.get_file_as_string("res://asked.json"))
	var report: Dictionary = (await _shader(asked)) if asked.has("shader") else (await _scene(asked))
	JavaScriptBridge.get_interface("window").report = JSON.stringify(report)


func _drawn() -> void:
	for frame in 2:
		await RenderingServer.frame_post_draw


func _scene(asked: Dictionary) -> Dictionary:
	var terrain := load("res://land/a_orogen.tscn").instantiate() as Node3D
	for layer: String in asked.get("red", []):
		terrain.textures[layer] = ImageTexture.create_from_image(Image.create_from_data(1, 1, false, Image.FORMAT_RGB8, [255, 0, 0]))
	add_child(terrain)
	if asked.get("bake"):
		terrain.bake("user://baked.scn")
		terrain.free()
		add_child(load("user://baked.scn").instantiate())

	var camera := Camera3D.new()
	camera.far = 20000.0
	camera.fov = 50.0
	camera.position = Vector3(asked.eye[0], asked.eye[1], asked.eye[2])
	camera.rotation_degrees = Vector3(asked.turn[0], asked.turn[1], 0.0)
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_SKY
	camera.environment.sky = Sky.new()
	camera.environment.sky.sky_material = ProceduralSkyMaterial.new()
	add_child(camera)
	var sun := DirectionalLight3D.new()
	sun.rotation_degrees = Vector3(-35.0, -55.0, 0.0)
	add_child(sun)
	await get_tree().physics_frame
	await get_tree().physics_frame

	var report := {"hits": [], "points": [], "water": find_children("Water*", "", true, false).size()}
	for ray: Array in asked.get("rays", []):
		var down := PhysicsRayQueryParameters3D.create(Vector3(ray[0], 1000.0, ray[1]), Vector3(ray[0], -1000.0, ray[1]))
		report.hits.append(get_world_3d().direct_space_state.intersect_ray(down).get("position", Vector3.ONE * 1e9).y)
	for flock: MultiMeshInstance3D in find_children("*", "MultiMeshInstance3D", true, false):
		for index in 0 if flock.visibility_range_begin else flock.multimesh.instance_count:
			var place := flock.multimesh.get_instance_transform(index)
			report.points.append([place.origin.x, place.origin.z, place.origin.y, place.basis.x.x, place.basis.x.z])
	await _drawn()
	report.picture = Marshalls.raw_to_base64(get_viewport().get_texture().get_image().save_png_to_buffer())
	get_viewport().disable_3d = true
	return report


## Heights in centimetres above -300 m, as the red and green of each pixel.
func _shader(asked: Dictionary) -> Dictionary:
	var material := ShaderMaterial.new()
	material.shader = Shader.new()
	material.shader.code = "shader_type canvas_item;\n" + asked.shader + """
		void fragment() {
			float level = round(100.0 * (terrain_height(20.0 * floor(33.0 * UV)) + 300.0));
			COLOR = vec4(floor(level / 256.0), mod(level, 256.0), 0.0, 255.0) / 255.0;
		}"""
	var rectangle := ColorRect.new()
	rectangle.size = Vector2(33, 33)
	rectangle.material = material
	add_child(rectangle)
	await _drawn()
	return {"picture": Marshalls.raw_to_base64(get_viewport().get_texture().get_image().save_png_to_buffer())}
