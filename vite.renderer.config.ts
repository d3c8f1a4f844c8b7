import path from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const root = path.resolve('src/renderer');

/** The interface alone. With TIEOUT_RENDERER set it is built into that folder, where `tieout ui` then looks. */
export default defineConfig({
  root,
  base: './',
  plugins: [react()],
  build: {
    outDir: path.resolve(process.env.TIEOUT_RENDERER ?? 'out/renderer'),
    emptyOutDir: true,
    // One build serves Electron and ordinary browsers.
    target: 'es2023',
    cssTarget: ['chrome123', 'firefox121', 'safari17.5'],
    minify: true,
    reportCompressedSize: false,
    // Loaded from the local disk, never over a network.
    chunkSizeWarningLimit: 4000,
    // The order keeps bridge/no-eval.ts ahead of every schema, whichever chunk that lands in.
    rolldownOptions: { input: path.join(root, 'index.html'), output: { strictExecutionOrder: true } },
  },
});
