"""Whole files that other writers lay out in other ways, and damage inside a file."""

import sqlite3
from contextlib import closing

import pytest

from .bags import blind_drive, drive, healthy, read, storage_file, write

pytest.importorskip("mcap")
from mcap.reader import make_reader  # noqa: E402
from mcap.writer import CompressionType, IndexType, Writer  # noqa: E402

NO_SUMMARY = {
    "index_types": IndexType.NONE,
    "repeat_channels": False,
    "repeat_schemas": False,
    "use_statistics": False,
    "use_summary_offsets": False,
}
LAYOUTS = {
    "no message indexes": {"index_types": IndexType.CHUNK},
    "nor statistics": {"index_types": IndexType.CHUNK, "use_statistics": False},
    "no channels in the summary": {"repeat_channels": False, "repeat_schemas": False},
    "no summary": NO_SUMMARY,
    "unchunked": {"use_chunking": False},
    "unchunked, no summary": NO_SUMMARY | {"use_chunking": False},
}


def rewritten(bag, order=lambda entry: 0, **layout):
    """Write a bag's MCAP again, with `mcap`'s own writer."""
    path = bag.parent / "rewritten.mcap"
    with storage_file(bag).open("rb") as source, path.open("wb") as target:
        writer = Writer(target, chunk_size=2**13, **layout)
        writer.start(profile="ros2")
        channels = {}
        for schema, channel, message in sorted(make_reader(source).iter_messages(), key=order):
            if channel.id not in channels:
                key = writer.register_schema(schema.name, schema.encoding, schema.data)
                channels[channel.id] = writer.register_channel(channel.topic, "cdr", key)
            writer.add_message(channels[channel.id], message.log_time, message.data, 0)
        writer.finish()
    return path


@pytest.mark.parametrize("compression", CompressionType, ids=lambda it: it.name)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_mcap_of_any_layout_is_read_whole(tmp_path, layout, compression):
    events = drive(1.0)
    bag = write(tmp_path / "bag", events)
    messages, warnings = read(rewritten(bag, compression=compression, **LAYOUTS[layout]))
    assert len(messages) == len(events) and (messages, warnings) == (read(bag)[0], [])


def test_an_mcap_that_was_written_topic_by_topic_is_read_in_the_order_of_time(tmp_path):
    bag = write(tmp_path / "bag", healthy())
    assert read(rewritten(bag, lambda entry: entry[1].topic, **NO_SUMMARY)) == read(bag)


def test_a_chunk_that_fails_its_checksum_is_named_and_those_after_it_are_read(tmp_path):
    bag = write(tmp_path / "bag", blind_drive(3.0))
    path = rewritten(bag, compression=CompressionType.NONE)
    data = bytearray(path.read_bytes())
    data[data.index(b"base_footprint", len(data) // 2)] ^= 1
    path.write_bytes(data)
    messages, warnings = read(path)
    assert "damaged" in warnings[0] and messages[-1] == read(bag)[0][-1]


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE message_definitions SET encoding = 'unknown', encoded_message_definition = ''",
        "UPDATE message_definitions SET encoding = '', encoded_message_definition = ''",
        "DELETE FROM message_definitions",
        "DROP TABLE message_definitions",
        "UPDATE topics SET offered_qos_profiles = 'unknown'",
    ],
)
def test_a_database_needs_only_its_topics_and_messages(tmp_path, change):
    bag = write(tmp_path / "bag", blind_drive(1.0), "sqlite3")
    whole, _ = read(bag)
    with closing(sqlite3.connect(storage_file(bag))) as database:
        database.executescript(change)
    assert read(bag) == (whole, [])


def test_a_database_that_lacks_only_its_last_bytes_is_called_cut_off(tmp_path):
    events = drive(0.25, simulator__scan_beams=3000)
    file = storage_file(write(tmp_path / "bag", events, "sqlite3"))
    file.write_bytes(file.read_bytes()[:-100])
    assert "cut off" in read(file)[1][0]


def test_a_database_is_read_although_the_pages_that_lead_to_its_rows_are_cut_off(tmp_path):
    file = storage_file(write(tmp_path / "bag", blind_drive(6.0), "sqlite3"))
    with closing(sqlite3.connect(file)) as database:  # small pages give a deep tree
        database.executescript("PRAGMA page_size = 512; VACUUM")
        rows = database.execute("SELECT * FROM messages").fetchall()
        database.executescript("DELETE FROM messages; VACUUM")
        database.executemany("INSERT INTO messages VALUES (?, ?, ?, ?)", rows)
        database.commit()
    whole, _ = read(file)
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    messages, warnings = read(file)
    assert len(messages) > 0.4 * len(whole) and messages == whole[: len(messages)]
    assert len(warnings) == 1
