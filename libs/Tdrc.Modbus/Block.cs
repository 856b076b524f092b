namespace Tdrc.Modbus;

/// <summary>The four tables of a device, numbered as the functions that read them.</summary>
internal enum Table : byte
{
    Coil = 1,
    DiscreteInput = 2,
    HoldingRegister = 3,
    InputRegister = 4,
}

/// <summary>A run of bits or registers in one device. Addresses count from 0, as on the wire.</summary>
internal readonly record struct Block(byte UnitId, Table Table, int Address, int Count)
{
    public int End => Address + Count;

    public bool HoldsBits => Table is Table.Coil or Table.DiscreteInput;

    public bool IsWritable => Table is Table.Coil or Table.HoldingRegister;

    /// <summary>The most that one request can read.</summary>
    public int LongestRead => HoldsBits ? 2000 : 125;

    /// <summary>The fewest reads that cover the blocks and no other address. No block is split between two of them.</summary>
    public static List<Block> Group(IEnumerable<Block> blocks)
    {
        List<Block> reads = [];
        foreach (var block in blocks.OrderBy(block => (block.UnitId, block.Table, block.Address)))
        {
            if (reads is [.., var last] && last.CanGrowOver(block))
            {
                reads[^1] = last with { Count = Math.Max(last.End, block.End) - last.Address };
            }
            else
            {
                reads.Add(block);
            }
        }

        return reads;
    }

    public bool Covers(Block other) => UnitId == other.UnitId && Table == other.Table && Address <= other.Address && other.End <= End;

    private bool CanGrowOver(Block next) =>
        UnitId == next.UnitId && Table == next.Table && next.Address <= End && next.End - Address <= LongestRead;
}
