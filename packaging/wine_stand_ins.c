/* Two parts of Windows 10 that Wine 8 lacks. They go into the Wine prefix, never into a bundle. */

#include <windows.h>

#include <ntsecapi.h>

/* Extensions that are written in Rust get their random bytes from this. */
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size)
{
    return RtlGenRandom(data, (ULONG)size) != 0;
}

/* The rest is the class UISettings, as far as Qt's "windows" plugin asks it for colours.
   An object is a pointer to its methods. The first six are those of IInspectable. */

static const GUID ANSWERED[] = {
    {0x00000000, 0x0000, 0x0000, {0xc0, 0, 0, 0, 0, 0, 0, 0x46}},                   /* IUnknown */
    {0x00000035, 0x0000, 0x0000, {0xc0, 0, 0, 0, 0, 0, 0, 0x46}},                   /* factory */
    {0x85361600, 0x1c63, 0x4627, {0xbc, 0xb1, 0x3a, 0x89, 0xe0, 0xbc, 0x9c, 0x55}}, /* settings */
    {0x03021be4, 0x5254, 0x4781, {0x81, 0x94, 0x51, 0x68, 0xf7, 0xd0, 0x6d, 0x7b}}, /* colours */
};

static HRESULT WINAPI query(void *self, const GUID *wanted, void **found)
{
    *found = NULL;
    for (size_t at = 0; at < ARRAYSIZE(ANSWERED); at++)
        if (IsEqualGUID(wanted, &ANSWERED[at]))
            *found = self;
    return *found ? S_OK : E_NOINTERFACE;
}

static ULONG WINAPI count(void *self) { return 1; }

static HRESULT WINAPI refuse(void *self) { return E_NOTIMPL; }

/* A white background, black text, and blue for every shade of the accent. */
static HRESULT WINAPI get_colour(void *self, int kind, BYTE *argb)
{
    static const BYTE COLOURS[][4] = {{255, 255, 255, 255}, {255, 0, 0, 0}, {255, 0, 120, 215}};
    CopyMemory(argb, COLOURS[kind < 2 ? kind : 2], 4);
    return S_OK;
}

static void *settings_methods[] = {query, count, count, refuse, refuse, refuse, get_colour};
static void *settings = settings_methods;

static HRESULT WINAPI activate(void *self, void **made)
{
    *made = &settings;
    return S_OK;
}

static void *factory_methods[] = {query, count, count, refuse, refuse, refuse, activate};
static void *factory = factory_methods;

__declspec(dllexport) HRESULT WINAPI DllGetActivationFactory(void *name, void **made)
{
    *made = &factory;
    return S_OK;
}
