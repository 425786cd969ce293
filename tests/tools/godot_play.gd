# Run in a Godot 3 project that has imported rig.glb: plays the clip "walk", and writes rig.glb.played.
# For each key that file holds a vertex count and then the vertices, all as doubles.
extends SceneTree


func find_all(node, type, found):
	if node.is_class(type):
		found.append(node)
	for child in node.get_children():
		find_all(child, type, found)
	return found


func posed_vertices(instance):
	var skeleton = instance.get_node(instance.skeleton)
	var moves = []
	for bind in instance.skin.get_bind_count():
		var bone = skeleton.find_bone(instance.skin.get_bind_name(bind))
		moves.append(skeleton.global_transform * skeleton.get_bone_global_pose(bone) * instance.skin.get_bind_pose(bind))
	var points = []
	for surface in instance.mesh.get_surface_count():
		var arrays = instance.mesh.surface_get_arrays(surface)
		var vertices = arrays[Mesh.ARRAY_VERTEX]
		var bones = arrays[Mesh.ARRAY_BONES]
		var weights = arrays[Mesh.ARRAY_WEIGHTS]
		for vertex in vertices.size():
			var point = Vector3()
			for slot in range(4 * vertex, 4 * vertex + 4):
				point += weights[slot] * moves[bones[slot]].xform(vertices[vertex])
			points.append(point)
	return points


func _idle(_delta):
	var scene = load("res://rig.glb").instance()
	root.add_child(scene)
	var player = find_all(scene, "AnimationPlayer", [])[0]
	var out = File.new()
	out.open("res://rig.glb.played", File.WRITE)
	player.play("walk")
	for key in int(round(24 * player.current_animation_length)) + 1:
		player.seek(key / 24.0, true)
		var points = []
		for instance in find_all(scene, "MeshInstance", []):
			points += posed_vertices(instance)
		out.store_double(points.size())
		for point in points:
			for axis in 3:
				out.store_double(point[axis])
	out.close()
	quit()
