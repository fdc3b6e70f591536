"""A BIF file, and its upload."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

BIF = b"""network unknown { }
variable strike { type discrete [ 2 ] { true, false }; }
variable norman { type discrete [ 2 ] { true, false }; }
probability ( strike ) { table 0.1, 0.9; }
probability ( norman | strike ) { (false) 0.1, 0.9; (true) 0.8, 0.2; }
"""


def upload(api, content):
    headers = {"Authorization": f"Bearer {api.token}"} if api.token else {}
    files = {"file": SimpleUploadedFile("trains.bif", content)}
    return Client().post(f"/api/v1/projects/{api.id}/bif/", files, headers=headers)
