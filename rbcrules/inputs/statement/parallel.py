"""Reads several statements at once, in a process for each core."""

from collections.abc import Iterator, Mapping
from concurrent.futures import as_completed
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from rbcrules.inputs.statement.record import Statement

# Each process holds about 100 MB.
MOST_PROCESSES = 8


def read_in_parallel(pdfs: Mapping[Path, bytes | None]) -> Iterator[tuple[Path, Statement]]:
    """Each statement that another process could read, as it is finished.

    `pdfs` has the bytes of each that is not on disk. Any that does not come back is the caller's
    to read, which finds its fault. So are all of them where no process can be started.
    """
    if len(pdfs) < 2:
        return
    # Unlike multiprocessing, loky does not run the user's script again in each process.
    import loky

    if (count := min(len(pdfs), loky.cpu_count(), MOST_PROCESSES)) < 2:
        return
    with suppress(OSError, RuntimeError, AssertionError):
        pool = loky.ProcessPoolExecutor(count)
        try:
            paths = {pool.submit(_read, path, data): path for path, data in pdfs.items()}
            for future in as_completed(paths):
                if not future.exception():
                    yield paths[future], future.result()
        except BaseException:
            pool.shutdown(kill_workers=True)
            raise
        pool.shutdown()


def _read(path: Path, data: bytes | None) -> Statement:
    from rbcrules.inputs.statement.reading import read_pdf

    with path.open("rb") if data is None else BytesIO(data) as file:
        return read_pdf(file)
