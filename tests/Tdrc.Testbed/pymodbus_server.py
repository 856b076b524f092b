"""A pymodbus server on a loopback port, with 100 of each: input register n holds n, and discrete input n whether n is odd."""
import asyncio
import sys

try:
    from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
    from pymodbus.server.async_io import ModbusTcpServer
except ImportError:
    sys.exit(3)

SIZE = 100


async def serve(port: int) -> None:
    tables = ModbusSlaveContext(
        co=ModbusSequentialDataBlock(0, [False] * SIZE),
        di=ModbusSequentialDataBlock(0, [number % 2 == 1 for number in range(SIZE)]),
        hr=ModbusSequentialDataBlock(0, [0] * SIZE),
        ir=ModbusSequentialDataBlock(0, list(range(SIZE))),
        zero_mode=True)
    await ModbusTcpServer(ModbusServerContext(tables, single=True), address=("127.0.0.1", port)).serve_forever()


asyncio.run(serve(int(sys.argv[1])))
