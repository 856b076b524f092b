using System.Buffers.Binary;
using System.Numerics;
using Microsoft.Win32.SafeHandles;
using Tdrc.Cases;

namespace Tdrc.Fep.Spooling;

/// <summary>
/// An append-only file: a line that names the format and its version, then records, each with its length and CRC-32C in front.
/// Only one process can have it open.
/// </summary>
internal sealed class RecordFile : IDisposable
{
    private const int PrefixBytes = 8;

    private readonly SafeFileHandle _file;
    private readonly bool _syncToDisk;

    public RecordFile(string path, bool syncToDisk)
    {
        (Path, _syncToDisk) = (path, syncToDisk);
        _file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        var header = new byte[Header.Length];
        if (RandomAccess.Read(_file, header, 0) < header.Length || !header.AsSpan().ContainsAnyExcept((byte)0))
        {
            RandomAccess.Write(_file, Header, 0);
        }
        else if (!Header.SequenceEqual(header))
        {
            _file.Dispose();
            throw new InputException(
                path, "", "the file is damaged, or from a later release. Run that release, or delete the file to go on without it.");
        }

        Length = Header.Length;
    }

    public string Path { get; }

    /// <summary>The end of the last whole record.</summary>
    public long Length { get; private set; }

    /// <summary>Bytes after the last whole record: what a crash cut short, or damage.</summary>
    public long UnreadableBytes => RandomAccess.GetLength(_file) - Length;

    private static ReadOnlySpan<byte> Header => "tdrc records 1\n"u8;

    /// <summary>Reads a file that has just been opened. Appends go after its last whole record.</summary>
    /// <param name="damaged">Takes the bytes of a record that fails its checksum although a whole one follows it.</param>
    public IEnumerable<(long Offset, byte[] Record)> Recover(Action<byte[]>? damaged = null)
    {
        List<byte[]> doubtful = [];
        for (var offset = Length; Read(offset) is var (record, isWhole); offset += PrefixBytes + record.Length)
        {
            if (!isWhole)
            {
                doubtful.Add(record);
                continue;
            }

            doubtful.ForEach(bytes => damaged?.Invoke(bytes));
            doubtful.Clear();
            Length = offset + PrefixBytes + record.Length;
            yield return (offset, record);
        }
    }

    /// <returns>The record's offset. If this throws, the next append overwrites what was written.</returns>
    public long Append(byte[] record)
    {
        var prefix = new byte[PrefixBytes];
        BinaryPrimitives.WriteInt32LittleEndian(prefix, record.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(prefix.AsSpan(4), Checksum(record));
        var offset = Length;
        RandomAccess.Write(_file, [prefix, record], offset);
        if (_syncToDisk)
        {
            Sync();
        }

        Length += PrefixBytes + record.Length;
        return offset;
    }

    public void Sync() => RandomAccess.FlushToDisk(_file);

    /// <summary>Null if the record is damaged.</summary>
    public byte[]? TryRead(long offset) => Read(offset) is (var record, true) ? record : null;

    public void Dispose() => _file.Dispose();

    private (byte[] Record, bool IsWhole)? Read(long offset)
    {
        Span<byte> prefix = stackalloc byte[PrefixBytes];
        var length = RandomAccess.Read(_file, prefix, offset) == PrefixBytes ? BinaryPrimitives.ReadInt32LittleEndian(prefix) : 0;
        if (length <= 0 || offset + PrefixBytes + length > RandomAccess.GetLength(_file))
        {
            return null;
        }

        var record = new byte[length];
        RandomAccess.Read(_file, record, offset + PrefixBytes);
        return (record, Checksum(record) == BinaryPrimitives.ReadUInt32LittleEndian(prefix[4..]));
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var rest in bytes)
        {
            crc = BitOperations.Crc32C(crc, rest);
        }

        return ~crc;
    }
}
