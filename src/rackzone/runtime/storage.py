"""Open Optuna's storage: a journal file on one host, or PostgreSQL across hosts."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import optuna
from optuna.storages import BaseStorage, RDBStorage

from rackzone.errors import InputError

_CONNECT_TIMEOUT = 8  # s
_SCHEMA_LOCK = 0x7261636B  # any number that all workers agree on


@contextmanager
def open_storage(place: str | os.PathLike[str] | None) -> Iterator[BaseStorage | None]:
    """Open a `postgresql://` URL or the path of a journal file. With None, the trials stay in memory."""
    if place is None:
        yield None
    elif re.search(r"://|password\s*=|:[^/\\]*@", os.fspath(place)):
        with _postgres(os.fspath(place)) as storage:
            yield storage
    else:
        from rackzone.runtime.journal import open_journal

        yield open_journal(Path(place))


def open_study(storage: BaseStorage | None, name: str) -> optuna.Study:
    """Create an Optuna study, or join the one of this name, without the log lines that Optuna prints for that."""
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        sampler = optuna.samplers.RandomSampler(seed=0)  # each trial brings its own
        return optuna.create_study(
            storage=storage, study_name=name, direction="maximize", sampler=sampler, load_if_exists=True
        )
    finally:
        optuna.logging.set_verbosity(verbosity)


@contextmanager
def _postgres(given: str) -> Iterator[BaseStorage]:
    """Connect to PostgreSQL. Errors never show the URL or the driver's traceback, as both may hold the password."""
    import sqlalchemy

    try:
        url = sqlalchemy.make_url(given)
    except (sqlalchemy.exc.ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres") or given.count("@") > 1:
        raise InputError(
            "storage: give postgresql://user:password@host:port/database, or the path of a journal file. "
            "Write @ in a password as %40."
        )
    url = url.set(drivername="postgresql+psycopg")
    options = {"connect_args": {"connect_timeout": _CONNECT_TIMEOUT}, "pool_pre_ping": True}
    try:
        engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool, **options)
    except ImportError:
        raise InputError(
            "storage: PostgreSQL needs a driver. Install rackzone's postgres extra, or: pip install 'psycopg[binary]'"
        ) from None
    try:
        with engine.connect() as connection:  # two new workers must not both create Optuna's tables
            connection.execute(sqlalchemy.text(f"SELECT pg_advisory_lock({_SCHEMA_LOCK})"))
            storage = RDBStorage(url.render_as_string(hide_password=False), engine_kwargs=options)
        try:
            yield storage
        finally:
            storage.engine.dispose()
    except (sqlalchemy.exc.SQLAlchemyError, optuna.exceptions.StorageInternalError) as error:
        cause = str(getattr(error.__cause__ or error, "orig", error.__cause__ or error)).splitlines()[0]
        for secret in (url.password, url.query.get("password")):
            cause = cause.replace(str(secret), "***") if secret else cause
        raise InputError(
            f"storage: cannot use PostgreSQL at {url.host or 'localhost'}:{url.port or 5432}: {cause}. "
            "Check that the server runs, and the host, port, database, user and password. "
            "The same command then resumes."
        ) from None
