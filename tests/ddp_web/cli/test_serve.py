import signal
import subprocess

from benchmarks.processes import wait_for
from benchmarks.servers import BIN, served


def test_a_server_prints_one_link_stops_on_ctrl_c_and_catches_up_on_the_next_start(tmp_path):
    with served(data=tmp_path) as server:
        assert server.logs.count("http://") == 1
        assert "/setup#" in server.link
        token = server.manage("create_token", "script").strip()

        port = server.url.rsplit(":", 1)[1]
        second = subprocess.run(
            [BIN / "ddp", "serve", "--port", port], capture_output=True, env=server.environment
        )
        assert second.returncode == 2
        assert b"Choose another" in second.stderr

        with server.client(token) as api:
            project = f"projects/{api.post('projects/', json={'example': 'lander'}).json()['id']}/"
            api.get(f"{project}result/")
            api.patch(project, json={"name": "Kept"})
        server.program.process.send_signal(signal.SIGINT)
        server.program.process.wait(10)
        assert "Traceback" not in server.logs

    with served(data=tmp_path) as server, server.client(token) as api:
        assert api.get(project).json()["name"] == "Kept"
        wait_for(lambda: api.get(f"{project}result/").json()["revision"] == 2, "the result")
