#!/usr/bin/env python3
"""A 5 kW inverter behind Modbus TCP, for a bench without one. It answers frequency and voltage by droop.

Every value is a 32-bit float, high word first:

    input registers    0 power, W         2 reactive power, var
    holding registers  0 power limit, W   2 frequency, Hz        4 voltage, pu
"""
import argparse
import asyncio
import struct
from dataclasses import dataclass

RATED_W = 5000.0
RATED_VAR = 1650.0
UNDISTURBED_W = 2500.0
NOMINAL_HZ = 50.0
DEAD_BAND_HZ = 0.02
W_PER_HZ = RATED_W / (0.02 * NOMINAL_HZ)
VAR_PER_PU = RATED_VAR / 0.1
RESPONSE_S = 0.2
STEP_S = 0.02

READ_HOLDING, READ_INPUT, WRITE_HOLDING = 3, 4, 16
ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE = 1, 2, 3


def clamp(value: float, low: float, high: float) -> float:
    return max(low, min(high, value))


@dataclass
class Inverter:
    power_w: float = UNDISTURBED_W
    reactive_var: float = 0.0
    limit_w: float = RATED_W
    frequency_hz: float = NOMINAL_HZ
    voltage_pu: float = 1.0

    def step(self) -> None:
        """Put your own control law here."""
        sag_hz = NOMINAL_HZ - self.frequency_hz
        beyond_dead_band_hz = sag_hz - clamp(sag_hz, -DEAD_BAND_HZ, DEAD_BAND_HZ)
        wanted_w = clamp(UNDISTURBED_W + W_PER_HZ * beyond_dead_band_hz, 0, min(self.limit_w, RATED_W))
        wanted_var = clamp(VAR_PER_PU * (1 - self.voltage_pu), -RATED_VAR, RATED_VAR)
        self.power_w += (wanted_w - self.power_w) * STEP_S / RESPONSE_S
        self.reactive_var += (wanted_var - self.reactive_var) * STEP_S / RESPONSE_S

    def answer(self, request: bytes) -> bytes:
        function = request[0]
        if function not in (READ_HOLDING, READ_INPUT, WRITE_HOLDING) or len(request) < 5:
            return bytes([function | 0x80, ILLEGAL_FUNCTION])
        if function == READ_INPUT:
            table = struct.pack(">2f", self.power_w, self.reactive_var)
        else:
            table = struct.pack(">3f", self.limit_w, self.frequency_hz, self.voltage_pu)
        address, count = struct.unpack_from(">HH", request, 1)
        start, end = 2 * address, 2 * (address + count)
        if end > len(table):
            return bytes([function | 0x80, ILLEGAL_ADDRESS])
        if function != WRITE_HOLDING:
            return bytes([function, end - start]) + table[start:end]
        if len(request) != 6 + end - start:
            return bytes([function | 0x80, ILLEGAL_VALUE])
        self.limit_w, self.frequency_hz, self.voltage_pu = struct.unpack(">3f", table[:start] + request[6:] + table[end:])
        return request[:5]

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            while True:
                transaction, protocol, length, unit = struct.unpack(">HHHB", await reader.readexactly(7))
                if protocol != 0 or length < 2:
                    break
                reply = self.answer(await reader.readexactly(length - 1))
                writer.write(struct.pack(">HHHB", transaction, 0, len(reply) + 1, unit) + reply)
                await writer.drain()
        except (asyncio.IncompleteReadError, ConnectionError):
            pass
        finally:
            writer.close()


async def run(host: str, port: int) -> None:
    inverter = Inverter()
    async with await asyncio.start_server(inverter.serve, host, port):
        print(f"A 5 kW inverter listens on {host}:{port}", flush=True)
        while True:
            for _ in range(round(1 / STEP_S)):
                inverter.step()
                await asyncio.sleep(STEP_S)
            print(f"{inverter.frequency_hz:.3f} Hz  {inverter.voltage_pu:.3f} pu  "
                  f"{inverter.power_w:4.0f} W  {inverter.reactive_var:5.0f} var  limit {inverter.limit_w:4.0f} W", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="A 5 kW inverter behind Modbus TCP.")
    parser.add_argument("--listen", default="127.0.0.1", help="Modbus has no security, so leave loopback only on a closed network")
    parser.add_argument("--port", type=int, default=5020)
    arguments = parser.parse_args()
    try:
        asyncio.run(run(arguments.listen, arguments.port))
    except OSError as error:
        parser.exit(1, f"Cannot listen on port {arguments.port}: {error.strerror}. Choose another with --port, also in links.csv.\n")
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
