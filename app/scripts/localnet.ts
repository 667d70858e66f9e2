export { launchLocalnet as startLocalnet, type Localnet } from "../../clients/js/scripts/localnet";
