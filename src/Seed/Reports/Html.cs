using System.Net;
using System.Text;

namespace Dft.Seed.Reports;

/// <summary>
/// The elements of the HTML report. Every text is escaped here, since a user may have written it.
/// </summary>
internal static class Html
{
    /// <summary>
    /// The start of the page. Its content security policy forbids any script and any request.
    /// </summary>
    public const string Head = """
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <link rel="icon" href="data:,">
        <style>
          body { font: 16px/1.45 system-ui, sans-serif; color: #1b1b1b; background: white;
            max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
          h2 { border-bottom: 1px solid #ccc; margin-top: 2rem }
          td, th { padding: .15rem 1.2rem .15rem 0; text-align: left; vertical-align: top;
            font-variant-numeric: tabular-nums }
          td + td { overflow-wrap: anywhere }
          figure { display: inline-block; vertical-align: top; margin: .5rem 1rem 1rem 0;
            width: min(100%, 31rem) }
          img { max-width: 100% }
          figcaption { color: #555; font-size: .9rem }
          pre { background: #f4f4f4; padding: 1rem; overflow-x: auto }
          .warning, .failure { padding: .6rem 1rem; border-left: .3rem solid #e69f00; background: #fdf4e0 }
          .failure { border-color: #b00020; background: #fde8eb; font-weight: bold }
        </style>

        """;

    public static string Element(string tag, string text) => $"<{tag}>{Escape(text)}</{tag}>";

    /// <summary>A paragraph that stands out, in the style "warning" or "failure".</summary>
    public static string Notice(string style, string text) => $"<p class=\"{style}\">{Escape(text)}</p>\n";

    /// <summary>A heading and some elements, or nothing if there are no elements.</summary>
    public static string Section(string heading, IEnumerable<string> elements)
    {
        string body = string.Join('\n', elements);
        return body.Length == 0 ? "" : $"{Element("h2", heading)}\n{body}\n";
    }

    public static string List(IEnumerable<string> items) =>
        $"<ul>{string.Concat(items.Select(item => Element("li", item)))}</ul>";

    /// <summary>A picture, held in the page itself.</summary>
    public static string Image(Picture picture)
    {
        string caption = Escape(picture.Caption);
        string data = Convert.ToBase64String(Encoding.UTF8.GetBytes(picture.Svg));
        return $"<figure><img alt=\"{caption}\" src=\"data:image/svg+xml;base64,{data}\">"
            + $"<figcaption>{caption}</figcaption></figure>";
    }

    /// <summary>A table of the labels that have a value.</summary>
    public static string LabelledValues(IEnumerable<(string Label, string? Value)> rows)
    {
        var shown = rows.Where(row => row.Value is not null);
        return $"<table>{string.Concat(shown.Select(row => Row([row.Label, row.Value!])))}</table>";
    }

    /// <summary>A table whose first row holds result keys.</summary>
    public static string Table(string[][] rows)
    {
        string heading = string.Concat(rows[0].Select(key => $"<th>{Breakable(key)}</th>"));
        return $"<table><tr>{heading}</tr>{string.Concat(rows.Skip(1).Select(Row))}</table>";
    }

    private static string Row(string[] cells) =>
        $"<tr>{string.Concat(cells.Select(cell => Element("td", cell)))}</tr>";

    /// <summary>Lets a key in camel case wrap between its words.</summary>
    private static string Breakable(string key)
    {
        static string WithBreak(char letter) =>
            char.IsAsciiLetterUpper(letter) ? $"<wbr>{letter}" : $"{letter}";

        return string.Concat(Escape(key).Select(WithBreak));
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(text);
}
