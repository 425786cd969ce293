// node play_vrm.mjs NODE_MODULES FILE SPRING_BONE: fails unless, in three-vrm, that bone swings when the avatar is
// pushed aside and then comes to rest, the expression "blink" drives a morph target, and "aa" drives another.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const [modules, file, name] = process.argv.slice(2);
const load = (path) => import(pathToFileURL(`${modules}/${path}`));
const { GLTFLoader } = await load('three/examples/jsm/loaders/GLTFLoader.js');
const { VRMLoaderPlugin } = await load('@pixiv/three-vrm/lib/three-vrm.module.min.js');

const loader = new GLTFLoader().register((parser) => new VRMLoaderPlugin(parser));
const { vrm } = (await loader.parseAsync(new Uint8Array(readFileSync(file)).buffer, '')).userData;
const run = (frames) => {
  for (let frame = 0; frame < frames; ++frame) {
    vrm.scene.updateMatrixWorld(true);
    vrm.update(1 / 60);
  }
};

const { bone } = [...vrm.springBoneManager.joints].find((joint) => joint.bone.userData.name === name);
const modelled = bone.quaternion.clone();
run(120);
const resting = bone.quaternion.clone();
if (resting.angleTo(modelled) > 0.3) throw new Error('The spring does not rest as it was modelled.');
vrm.scene.position.x += 0.1;
run(2);
if (bone.quaternion.angleTo(resting) < 0.05) throw new Error('The spring did not swing.');
run(240);
if (bone.quaternion.angleTo(resting) > 0.02) throw new Error('The spring did not come to rest.');

const driven = (expression) => {
  vrm.expressionManager.resetValues();
  vrm.expressionManager.setValue(expression, 1);
  run(1);
  const names = new Set();
  vrm.scene.traverse((mesh) => {
    for (const [target, index] of Object.entries(mesh.morphTargetDictionary ?? {}))
      if (mesh.morphTargetInfluences[index] > 0.99) names.add(target);
  });
  return [...names].sort().join();
};
if (driven('blink') !== 'eyeBlinkLeft,eyeBlinkRight') throw new Error(`"blink" drives ${driven('blink')}.`);
if (driven('aa') !== 'Fcl_MTH_A') throw new Error(`"aa" drives ${driven('aa')}.`);
