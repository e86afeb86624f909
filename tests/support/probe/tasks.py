import os
import time
from pathlib import Path

from celery import current_task
from django.conf import settings
from django.contrib.contenttypes.models import ContentType

from utility.celery import enqueue, periodic, task


@task(queue="documents")
def note_queue(path):
    Path(path).write_text(current_task.request.delivery_info["routing_key"])


@task
def copy_content_type(model):
    ContentType.objects.create(app_label="copy", model=ContentType.objects.get(model=model).model)


@task
def hang(path):
    Path(path).write_text(str(os.getpid()))
    time.sleep(120)


@periodic(seconds=1)
def tick():
    enqueue(note_queue, str(settings.HOME / "tick"))
