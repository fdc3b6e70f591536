import { lazy, Suspense } from "react";
import { Route, Routes } from "react-router";
import { SetupPage } from "./account/SetupPage";
import { SignedIn } from "./account/SignedIn";
import { ProjectFrame } from "./project/ProjectFrame";
import { ProjectsPage } from "./projects/ProjectsPage";
import { CrashGuard } from "./shared/CrashGuard";
import { DeadEnd, Waiting } from "./shared/Notice";
import { JoinPage } from "./sharing/JoinPage";

// Each screen brings its own large library, so each loads when it is first opened.
const Dashboard = lazy(() => import("./dashboard/Dashboard"));
const ModelScreen = lazy(() => import("./model/ModelScreen"));
const TreesScreen = lazy(() => import("./trees/TreesScreen"));
const HistoryScreen = lazy(() => import("./history/HistoryScreen"));
const DecideScreen = lazy(() => import("./decide/DecideScreen"));
const TrackScreen = lazy(() => import("./track/TrackScreen"));
const ImportPage = lazy(() => import("./exchange/ImportPage"));

export function App() {
  return (
    <CrashGuard>
      <Routes>
        <Route path="setup" element={<SetupPage />} />
        <Route path="join" element={<JoinPage />} />
        <Route element={<SignedIn />}>
          <Route index element={<ProjectsPage />} />
          <Route
            path="imports/:importId"
            element={
              <Suspense fallback={<Waiting />}>
                <ImportPage />
              </Suspense>
            }
          />
          <Route path="projects/:projectId" element={<ProjectFrame />}>
            <Route index element={<Dashboard />} />
            <Route path="model/:sheet?" element={<ModelScreen />} />
            <Route path="trees/:view?" element={<TreesScreen />} />
            <Route path="decide/:view?" element={<DecideScreen />} />
            <Route path="track" element={<TrackScreen />} />
            <Route path="history" element={<HistoryScreen />} />
          </Route>
        </Route>
        <Route path="*" element={<DeadEnd title="There is no such page">Check the address.</DeadEnd>} />
      </Routes>
    </CrashGuard>
  );
}
