// node play_by_name.mjs NODE_MODULES FILE: plays a clip as Mixamo keys them, by the bones' names and with no
// retargeting, and fails unless the character takes that pose: a T-pose with the left elbow and the right knee bent.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const [modules, file] = process.argv.slice(2);
const load = (path) => import(pathToFileURL(`${modules}/three/${path}`));
const THREE = await load('build/three.module.js');
const bytes = new Uint8Array(readFileSync(file)).buffer;
const scene = file.endsWith('.glb')
  ? (await new (await load('examples/jsm/loaders/GLTFLoader.js')).GLTFLoader().parseAsync(bytes, '')).scene
  : new (await load('examples/jsm/loaders/FBXLoader.js')).FBXLoader().parse(bytes, '');
const metres = file.endsWith('.glb') ? 1 : 0.01;

const half = Math.SQRT1_2;
const rotations = {
  LeftShoulder: [0.5, 0.5, -0.5, 0.5], RightShoulder: [0.5, -0.5, 0.5, 0.5], LeftForeArm: [0, 0, half, half],
  LeftUpLeg: [0, 0, 1, 0], RightUpLeg: [0, 0, 1, 0], RightLeg: [-half, 0, 0, half],
};
for (const name of 'Hips Spine Spine1 Spine2 LeftArm RightArm RightForeArm LeftHand RightHand LeftLeg'.split(' '))
  rotations[name] = [0, 0, 0, 1];
const tracks = Object.entries(rotations).map(
  ([name, value]) => new THREE.QuaternionKeyframeTrack(`mixamorig${name}.quaternion`, [0], value));
tracks.push(new THREE.VectorKeyframeTrack('mixamorigHips.position', [0], [0, 100, 0]));

const bone = (name) => scene.getObjectByName(`mixamorig${name}`);
const turn = (name) => bone(name).getWorldQuaternion(new THREE.Quaternion());
const place = (name) => bone(name).getWorldPosition(new THREE.Vector3()).multiplyScalar(metres);
const bound = Object.fromEntries(['RightArm', 'RightHand', 'LeftArm', 'LeftUpLeg'].map((name) => [name, turn(name)]));
const mixer = new THREE.AnimationMixer(scene);
mixer.clipAction(new THREE.AnimationClip('pose', 1, tracks)).play();
mixer.setTime(0);

for (const [name, before] of Object.entries(bound)) {
  if (turn(name).angleTo(before) > 0.25) throw new Error(`${name} turns by ${turn(name).angleTo(before)} in a T-pose.`);
}
for (const [from, to, way] of [['LeftForeArm', 'LeftHand', [0, 0, 1]], ['RightLeg', 'RightFoot', [0, 0, -1]]]) {
  if (place(to).sub(place(from)).angleTo(new THREE.Vector3(...way)) > 0.1) throw new Error(`${from} bends wrongly.`);
}
if (Math.abs(place('Hips').y - 1) > 1e-4) throw new Error(`The hips are ${place('Hips').y} m high.`);
