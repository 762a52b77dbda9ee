import pytest

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders import read_orders
from tests.io.orders.ledgers import advised, lines_of


@pytest.fixture
def save(tmp_path):
    """Write text (as UTF-8) or bytes to a file, and give its path."""

    def save(content, name="orders.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    """Read a path, or content saved for the purpose; `stock` may be content too."""

    def read(source, stock=None, **options):
        if isinstance(stock, str | bytes):
            stock = save(stock, "stock.csv")
        path = save(source) if isinstance(source, str | bytes) else source
        return read_orders(path, OrderOptions(stock=stock, **options))

    return read


@pytest.fixture
def lines(read):
    def lines(source, **options):
        orders = read(source, **options)
        return dict(zip(orders.skus, orders.lines, strict=True))

    return lines


@pytest.fixture
def refusal(read):
    def refusal(source, **options):
        with pytest.raises(InputError) as caught:
            read(source, **options)
        return str(caught.value)

    return refusal


@pytest.fixture
def settled(read):
    """The lines after the warnings' flags were pasted. There must be some, and no warning may be left."""

    def settled(source, **options):
        flags = advised(read(source, **options))
        orders = read(source, **options, **flags)
        assert flags and not orders.warnings
        return lines_of(orders)

    return settled


@pytest.fixture
def calm(read):
    """The lines of a file that must give no warning."""

    def calm(source, **options):
        orders = read(source, **options)
        assert not orders.warnings
        return lines_of(orders)

    return calm
