// node three_play.mjs NODE_MODULES FILE CLIP KEYS: plays a GLB or an FBX in three.js, and writes FILE.played.
// For each key that file holds a vertex count and then the vertices, all as doubles.
import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const [modules, file, name, keys] = process.argv.slice(2);
const load = (path) => import(pathToFileURL(`${modules}/three/${path}`));
const { AnimationMixer, LoopOnce, Vector3 } = await load('build/three.module.js');
const bytes = new Uint8Array(readFileSync(file)).buffer;

async function read() {
  if (file.endsWith('.glb')) {
    const { GLTFLoader } = await load('examples/jsm/loaders/GLTFLoader.js');
    return new GLTFLoader().parseAsync(bytes, '');
  }
  const { FBXLoader } = await load('examples/jsm/loaders/FBXLoader.js');
  const scene = new FBXLoader().parse(bytes, '');
  return { scene, animations: scene.animations };
}

const { scene, animations } = await read();
const mixer = new AnimationMixer(scene);
const action = mixer.clipAction(animations.find((clip) => clip.name === name)).setLoop(LoopOnce);
action.clampWhenFinished = true;
action.play();
const played = [];
for (let key = 0; key < Number(keys); ++key) {
  mixer.setTime(key / 24);
  scene.updateMatrixWorld(true);
  const points = [];
  scene.traverse((mesh) => {
    for (let vertex = 0; mesh.isMesh && vertex < mesh.geometry.attributes.position.count; ++vertex)
      points.push(mesh.localToWorld(mesh.getVertexPosition(vertex, new Vector3())).toArray());
  });
  played.push([points.length], points.flat());
}
writeFileSync(`${file}.played`, new Float64Array(played.flat()));
