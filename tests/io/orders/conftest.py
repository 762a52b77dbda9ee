import pytest

from rackzone.errors import InputError
from rackzone.io.order_options import OrderOptions
from rackzone.io.orders import read_orders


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
