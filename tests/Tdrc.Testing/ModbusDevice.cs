using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Tdrc.Testing;

/// <summary>A Modbus TCP device on loopback that a test can make misbehave. Functions 3 and 4 read the same registers.</summary>
public sealed class ModbusDevice : IAsyncDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();
    private readonly Dictionary<int, ushort> _registers = [];
    private readonly Task _accepting;

    public ModbusDevice()
    {
        _listener.Start();
        _accepting = AcceptAsync();
    }

    /// <summary>Raised with the first address of each write.</summary>
    public event Action<int>? Written;

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public ConcurrentQueue<(int Function, int Address, int Count)> Requests { get; } = new();

    /// <summary>Takes the unit and the request, and gives a reply in place of the usual one. An empty reply is not sent.</summary>
    public Func<byte, byte[], byte[]?>? Interfere { get; set; }

    /// <summary>A register that has not been set does not exist.</summary>
    public void Set(int address, params ushort[] words)
    {
        lock (_registers)
        {
            foreach (var (index, word) in words.Index())
            {
                _registers[address + index] = word;
            }
        }
    }

    public void SetFloat(int address, double value)
    {
        var bits = BitConverter.SingleToUInt32Bits((float)value);
        Set(address, (ushort)(bits >> 16), (ushort)bits);
    }

    public float GetFloat(int address)
    {
        lock (_registers)
        {
            return BitConverter.UInt32BitsToSingle(((uint)_registers[address] << 16) | _registers[address + 1]);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _accepting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptSocketAsync(_closing.Token));
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        socket.NoDelay = true;
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        var header = new byte[7];
        while (true)
        {
            await stream.ReadExactlyAsync(header, _closing.Token);
            var request = new byte[header[5] - 1];
            await stream.ReadExactlyAsync(request, _closing.Token);
            if ((Interfere?.Invoke(header[6], request) ?? Answer(request)) is [_, ..] reply)
            {
                byte[] frame = [.. header[..5], (byte)(reply.Length + 1), header[6], .. reply];
                await stream.WriteAsync(frame, _closing.Token);
            }
        }
    }

    private byte[] Answer(byte[] request)
    {
        var (function, address) = (request[0], ReadUInt16BigEndian(request.AsSpan(1)));
        var count = function == 6 ? 1 : ReadUInt16BigEndian(request.AsSpan(3));
        Requests.Enqueue((function, address, count));
        lock (_registers)
        {
            var addresses = Enumerable.Range(address, count).ToList();
            if (!addresses.TrueForAll(_registers.ContainsKey))
            {
                return [(byte)(function | 0x80), 2];
            }

            if (function is 3 or 4)
            {
                var octets = addresses.SelectMany(at => new[] { (byte)(_registers[at] >> 8), (byte)_registers[at] });
                return [function, (byte)(2 * count), .. octets];
            }

            Set(address, [.. request[(function == 6 ? 3 : 6)..].Chunk(2).Select(pair => ReadUInt16BigEndian(pair))]);
        }

        Written?.Invoke(address);
        return request[..5];
    }
}
