using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>The page's files, which are built into the program and are the same for every view.</summary>
internal static class PageFiles
{
    public const string Index = "index.html";

    private const string Prefix = "page/";

    private static readonly Assembly Holder = typeof(PageFiles).Assembly;
    private static readonly FileExtensionContentTypeProvider Types = new();

    /// <summary>Those that the index loads.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        .. Holder.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..]).Except([Index]),
    ];

    /// <summary>Middleware that lets a browser run nothing but these files, and keep no answer.</summary>
    public static Task Protect(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy =
            "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        return next(context);
    }

    public static async Task Write(string name, HttpContext context)
    {
        context.Response.ContentType = $"{Types.Mappings[Path.GetExtension(name)]}; charset=utf-8";
        await using Stream file = Holder.GetManifestResourceStream(Prefix + name)!;
        await file.CopyToAsync(context.Response.Body, context.RequestAborted);
    }
}
