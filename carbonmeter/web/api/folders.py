"""Remembered matchings, and the folders whose files are imported under them."""

from fastapi import APIRouter
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict

from carbonmeter.changes import folders, remembered
from carbonmeter.jobs.watching import look_in_site
from carbonmeter.journal.entries import WatchedFolder
from carbonmeter.site_data.inbox import copy_of, inbox_of
from carbonmeter.views.folders import FolderState, RememberedMatching, folder_states, matchings
from carbonmeter.web.access import Admin, Editor, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.downloads import download
from carbonmeter.web.uploads import Signed

router = APIRouter(prefix="/sites/{site}", tags=["data"])


class MatchingList(BaseModel):
    matchings: list[RememberedMatching]


class FolderList(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    inbox: str
    """The site's own folder on the server, within which its admins may watch any."""
    folders: list[FolderState]


class FolderToWatch(Signed, WatchedFolder):
    pass


class EntryMade(BaseModel):
    entry: int


@router.get("/matchings")
def list_matchings(app: App, caller: Viewer, site: str) -> MatchingList:
    """An import remembers one, if it is given `remember`."""
    with app.reading(site) as site_data:
        return MatchingList(matchings=matchings(site_data.journal))


@router.post("/matchings/{name}/removal")
def forget_matching(app: App, caller: Editor, site: str, name: str, body: Signed) -> EntryMade:
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        return EntryMade(entry=remembered.forget(site_data, name, authorship))


@router.get("/folders")
def list_folders(app: App, caller: Viewer, site: str) -> FolderList:
    with app.reading(site) as site_data:
        return FolderList(
            inbox=str(inbox_of(app.data_dir) / site), folders=folder_states(site_data)
        )


@router.post("/folders")
def watch_folder(app: App, caller: Admin, site: str, body: FolderToWatch) -> EntryMade:
    """Adds a folder, or changes the one of that name. Its path is relative to the site's inbox."""
    folder = WatchedFolder.model_construct(**body.model_dump(include={*WatchedFolder.model_fields}))
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        folders.refuse_overreach(site_data.journal, folder)
        return EntryMade(entry=folders.watch(site_data, folder, inbox_of(app.data_dir), authorship))


@router.post("/folders/check")
def check_folders(app: App, caller: Editor, site: str) -> FolderList:
    """Looks into the folders now, as the server does by itself every 20 seconds."""
    look_in_site(app.database, inbox_of(app.data_dir), site)
    app.live_cache.changed(site)
    return list_folders(app, caller, site)


@router.post("/folders/{name}/removal")
def stop_watching(app: App, caller: Admin, site: str, name: str, body: Signed) -> EntryMade:
    """What was imported stays, and so do the files."""
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        return EntryMade(entry=folders.stop_watching(site_data, name, authorship))


@router.get(
    "/folders/{name}/files/{number}",
    response_class=StreamingResponse,
    responses={200: {"content": {"application/octet-stream": {}}}},
)
def get_waiting_file(
    app: App, caller: Editor, site: str, name: str, number: int
) -> StreamingResponse:
    """A file that waits for a decision. Importing these bytes settles it."""
    with app.reading(site) as site_data:
        file = folders.waiting_file(site_data, name, number).listed
    with copy_of(inbox_of(app.data_dir), site, site_data.journal.folders[name], file) as path:
        return download(path.open("rb"), file.shown_name, "application/octet-stream")


@router.post("/folders/{name}/files/{number}/skip")
def skip_file(
    app: App, caller: Editor, site: str, name: str, number: int, body: Signed
) -> EntryMade:
    """Passes over a file that waits, with a reason. It is tried again only if it changes."""
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        return EntryMade(entry=folders.skip(site_data, name, number, authorship))
