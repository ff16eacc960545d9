namespace Dft.Seed.Files.Structures;

/// <summary>
/// Groups the tokens of a CIF file into data blocks. A block is a series of items. An item is either one tag
/// and its value, or a loop: the keyword loop_, several tags, and then their values row by row.
/// </summary>
internal sealed class CifParser(TextFile file)
{
    /// <summary>Only tags that start so are kept, since a file may hold a great many reflections.</summary>
    private static readonly string[] WantedPrefixes =
    [
        "_cell_",
        "_atom_site_",
        "_symmetry_",
        "_space_group",
        "_chemical_formula_sum",
    ];

    /// <summary>A column for each tag of the current item. It is null for a tag that is not kept.</summary>
    private readonly List<List<CifToken>?> itemColumns = [];

    private int itemValueCount;
    private int itemLine;
    private bool itemIsLoop;

    /// <summary>The blocks, each read when it is asked for. The first is what precedes any data_.</summary>
    public IEnumerable<CifBlock> ReadBlocks()
    {
        var tokenizer = new CifTokenizer(file);
        var block = new CifBlock(file);
        while (tokenizer.Next() is { } token)
        {
            if (token.StartsBlock)
            {
                EndItem();
                yield return block;
                block = new CifBlock(file);
            }
            else if (token.StartsLoop)
            {
                EndItem();
                itemIsLoop = true;
                itemLine = token.Line;
            }
            else if (token.IsTag)
            {
                AddTag(block, token);
            }
            else
            {
                AddValue(token);
            }
        }

        EndItem();
        yield return block;
    }

    private void AddTag(CifBlock block, CifToken token)
    {
        bool isInLoopHeader = itemIsLoop && itemValueCount == 0;
        if (!isInLoopHeader)
        {
            EndItem();
            itemLine = token.Line;
        }

        string tag = token.Text.ToLowerInvariant().Replace('.', '_');
        bool isWanted = Array.Exists(WantedPrefixes, prefix =>
            tag.StartsWith(prefix, StringComparison.Ordinal)
        );
        List<CifToken>? column = isWanted ? [] : null;
        if (column is not null && !block.TryAdd(tag, column))
        {
            throw file.Refusal(token.Line, $"{tag} is given twice");
        }

        itemColumns.Add(column);
    }

    private void AddValue(CifToken token)
    {
        bool expectsValue = itemColumns.Count > 0 && (itemIsLoop || itemValueCount == 0);
        if (!expectsValue)
        {
            throw file.Refusal(token.Line, "a value has no tag; quote any value that holds a space");
        }

        itemColumns[itemValueCount % itemColumns.Count]?.Add(token);
        itemValueCount++;
    }

    /// <summary>Checks that the current item is complete, and makes ready for the next.</summary>
    private void EndItem()
    {
        int tagCount = itemColumns.Count;
        if (tagCount > 0 && (itemValueCount == 0 || itemValueCount % tagCount != 0))
        {
            string cause = itemIsLoop
                ? $"this loop's {itemValueCount} values do not fill rows of {tagCount}; the file is damaged"
                : "this tag has no value";
            throw file.Refusal(itemLine, cause);
        }

        itemColumns.Clear();
        itemValueCount = 0;
        itemIsLoop = false;
    }
}
