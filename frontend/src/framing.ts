export { ResetPage } from "./account/ResetPage";
export { SetupPage } from "./account/SetupPage";
export { SignedIn } from "./account/SignedIn";
export { TurnedAwayPage } from "./account/TurnedAwayPage";
export { ProjectFrame } from "./project/ProjectFrame";
export { ProjectsPage } from "./projects/ProjectsPage";
export { JoinPage } from "./sharing/JoinPage";
