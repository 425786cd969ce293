// node load_vrm.mjs NODE_MODULES FILE: fails unless three-vrm takes the file for an avatar whose arm can be raised.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const [modules, file] = process.argv.slice(2);
const load = (path) => import(pathToFileURL(`${modules}/${path}`));
const { GLTFLoader } = await load('three/examples/jsm/loaders/GLTFLoader.js');
const { VRMLoaderPlugin } = await load('@pixiv/three-vrm/lib/three-vrm.module.min.js');

const loader = new GLTFLoader().register((parser) => new VRMLoaderPlugin(parser));
const { vrm } = (await loader.parseAsync(new Uint8Array(readFileSync(file)).buffer, '')).userData;
const hand = vrm.humanoid.getRawBoneNode('leftHand');
const height = () => hand.getWorldPosition(hand.position.clone()).y;
const before = height();
vrm.humanoid.getNormalizedBoneNode('leftUpperArm').rotation.z = 1;
vrm.update(0);
if (!(height() > before + 0.2)) throw new Error('The left hand did not rise.');
