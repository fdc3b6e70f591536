"""One open page. Edits go over HTTP; the socket reports them, and carries who is where."""

import asyncio
from typing import Any

import orjson
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer

from ddp_web import rooms
from ddp_web.accounts.views import person
from ddp_web.live.admission import Admission, admit
from ddp_web.live.presence import Presence

NOT_A_MEMBER = 4404
_STATUS_SECONDS = 10


class ProjectConsumer(AsyncWebsocketConsumer):  # type: ignore[misc]
    admission: Admission | None = None
    _presence: Presence | None = None
    _pulse: asyncio.Task[None] | None = None

    async def dispatch(self, message: dict[str, Any]) -> None:
        # Channels' own `dispatch` goes to a thread before every message, to tidy database connections.
        await getattr(self, message["type"].replace(".", "_"))(message)

    async def connect(self) -> None:
        self._group = rooms.group_of(self.scope["url_route"]["kwargs"]["project_id"])
        self.admission = await database_sync_to_async(admit)(self.scope)
        if self.admission is None:
            await refuse(self.scope, None, self.base_send)
            return
        await self.accept()
        self._presence = Presence(self.channel_layer, self._group, person(self.admission.user))
        await self.recheck()
        await self.channel_layer.group_send(self._group, {"type": "arrived", "channel": self.channel_name})
        self._pulse = asyncio.create_task(self._recheck_regularly())

    async def disconnect(self, code: int) -> None:
        if self._pulse:
            self._pulse.cancel()
        if self._presence:
            await self._presence.leave()
        await self.channel_layer.group_discard(self._group, self.channel_name)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self.admission and self._presence and text_data:
            self._presence.move(text_data)

    async def arrived(self, event: dict[str, Any]) -> None:
        if self.admission and self._presence:
            await self._presence.greet(event["channel"])

    async def forward(self, event: dict[str, Any]) -> None:
        if self.admission:
            await self.send(event["text"])

    async def recheck(self, event: dict[str, Any] | None = None) -> None:
        """Closes the socket of one who is no longer a member, and tells anyone else where things stand."""
        if self.admission is None or self._presence is None:
            return
        # Joined before reading, so that no revision falls between the two. Joining again renews the place.
        await self.channel_layer.group_add(self._group, self.channel_name)
        self.admission = await database_sync_to_async(admit)(self.scope)
        if self.admission is None:
            await self.close(NOT_A_MEMBER)
            return
        _, project, result_revision = self.admission
        status = {"revision": project.revision, "result_revision": result_revision, "role": project.role}
        await self.send(orjson.dumps({"type": "status", "id": self._presence.id, **status}).decode())
        self._presence.repeat()

    async def _recheck_regularly(self) -> None:
        """A lost message then costs seconds, and a page that hears nothing knows that it is cut off."""
        try:
            while self.admission:
                await asyncio.sleep(_STATUS_SECONDS)
                await self.recheck()
        except Exception:
            await self.close(1011)
            raise


async def refuse(scope: dict[str, Any], receive: Any, send: Any) -> None:
    """Answers the handshake with 404, as HTTP does for an outsider."""
    if "websocket.http.response" in scope.get("extensions", {}):
        await send({"type": "websocket.http.response.start", "status": 404, "headers": []})
        await send({"type": "websocket.http.response.body", "body": b""})
    else:
        await send({"type": "websocket.close", "code": NOT_A_MEMBER})
